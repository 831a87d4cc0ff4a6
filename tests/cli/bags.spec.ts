import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "@foxglove/rosmsg";
import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { McapIndexedReader } from "@mcap/core";
import { expect, test } from "@playwright/test";
import { alignedRmse, BAGS, ROBOTS, TERMS, wrapped } from "../support/bags";
import { DATA, driftlab, missingData, NO_DATA, readRows, runLab } from "../support/cli";

const saying = (...parts) => expect.arrayContaining(parts.map((part) => expect.stringContaining(part)));

function refusal(...args) {
  const { status, stderr } = driftlab("run", ...args);
  expect(status).toBe(2);
  return stderr;
}

test("Foxglove's readers open the simulator's bag by its index, and the lab finds the robot's faults in it", async () => {
  const out = test.info().outputPath();
  runLab("laser", "--preset", "bag", "--set", "scans=700", "--out", out);
  const bytes = readFileSync(`${out}/tour.mcap`);
  const bag = await McapIndexedReader.Initialize({
    readable: {
      size: async () => BigInt(bytes.length),
      read: async (offset, size) => bytes.subarray(Number(offset), Number(offset + size)),
    },
  });
  const topics = {};
  for (const { id, topic, schemaId } of bag.channelsById.values()) {
    const reader = new MessageReader(parse(Buffer.from(bag.schemasById.get(schemaId).data).toString(), { ros2: true }));
    topics[topic] = [];
    for await (const { data } of bag.readMessages({ topics: [topic], validateCrcs: true }))
      topics[topic].push(reader.readMessage(data));
    expect(BigInt(topics[topic].length)).toBe(bag.statistics.channelMessageCounts.get(id));
  }
  expect(topics["/scan"]).toHaveLength(700);
  expect(topics["/scan"][1]).toMatchObject({ header: { frame_id: "laser" }, range_max: 6 });
  expect(topics["/scan"][1].ranges).toHaveLength(181);
  expect(topics["/tf"][99].transforms[0].transform.translation).toEqual(topics["/odom"][99].pose.pose.position);

  const { results, warnings } = runLab("laser", `${out}/tour.mcap`, "--set", "reference_topic=/ground_truth");
  expect(warnings).toEqual(saying("faces backwards", "before its stamp"));
  expect(results.rmse_m).toBeLessThan(0.1);
});

test.describe("real bags", () => {
  test.skip(missingData("bags"), NO_DATA);

  for (const { bag, scans, fitted, cells, neato, map, start } of ROBOTS) {
    test(`${bag} is mapped and calibrated with no settings`, () => {
      const out = test.info().outputPath();
      const { results } = runLab("laser", `${BAGS}/${bag}`, "--out", out);
      expect(results.scans).toBe(scans);
      const allowed = [0.03, 0.03, 2, neato ? 0.1 : 0.05, 0.03, 0.03];
      TERMS.forEach((key, i) => {
        if (fitted[i] === null) return;
        expect(results[key], key).not.toBeNull();
        const off =
          i === 2 ? (180 / Math.PI) * wrapped(results[key] - (fitted[i] * Math.PI) / 180) : results[key] - fitted[i];
        // The racecar's scales are known only roughly. Its seven seconds mix the turn scale up with the veer.
        const rough = bag.startsWith("racecar") && key === "turn_scale";
        expect(Math.abs(off), key).toBeLessThan(rough ? results.intervals[key][1] - results[key] : allowed[i]);
      });
      if (cells) expect(results.cells_vs_odometry).toBeLessThan(cells + 0.005);
      expect(results.upside_down).toBe(bag.startsWith("upside"));
      expect(results.drive).toBe(bag.startsWith("racecar") ? "ackermann" : "differential");
      expect(readdirSync(out)).toEqual(
        expect.arrayContaining(["map.yaml", "map.pgm", "estimate.csv", "nav2_amcl.yaml"]),
      );
      if (!map) return;
      runLab("laser", `${BAGS}/${bag}`, `${BAGS}/${map}`, "--out", out);
      const [, x, y, theta] = readRows(`${out}/estimate.csv`)[0];
      // The README's start is the base's, but the laser's where it has no mount.
      const ahead = fitted[0] === null ? results.mount_x_m : 0;
      const [dx, dy] = [x + ahead * Math.cos(theta) - start[0], y + ahead * Math.sin(theta) - start[1]];
      expect(Math.hypot(dx, dy, wrapped(theta - start[2]))).toBeLessThan(0.3);
    });
  }

  test("each robot's fault is named", () => {
    for (const [bag, ...words] of [
      ["automower-no-laser-tf", "The laser faces backwards"],
      ["upside-down-laser/run.bag", "is upside down and faces backwards"],
      ["neato-ros2", "in more than one way", "before its stamp"],
      ["stage-letters", "ground truth"],
    ])
      expect(runLab("laser", `${BAGS}/${bag}`, "--set", "learning=off").warnings).toEqual(saying(...words));
  });

  test("nothing is learned from a robot that stands, or from corrected poses", () => {
    for (const [bag, scans, words] of [
      ["turtlebot3-standing", 91, "hardly moves"],
      ["sim-map-frame", 1838, "nothing is learned"],
    ]) {
      const out = test.info().outputPath(bag);
      const { results, warnings } = runLab("laser", `${BAGS}/${bag}`, "--out", out);
      expect(results).toMatchObject({ scans, ...Object.fromEntries(TERMS.map((key) => [key, null])) });
      expect(warnings).toEqual(saying(words));
      expect(readdirSync(out)).toContain("map.pgm");
      expect(readdirSync(out)).not.toContain("nav2_amcl.yaml");
    }
  });

  test("one recording gives one result in every container, and most of it when cut short", () => {
    const run = (path) => runLab("laser", path, "--set", "learning=off");
    const whole = run(`${BAGS}/turtlebot4-olin/bag`).results;
    for (const form of ["mcap-zstd", "lz4.mcap"]) expect(run(`${BAGS}/turtlebot4-olin/${form}`).results).toEqual(whole);
    for (const file of [
      "turtlebot4-olin/bag/macfirst_floor_take_2_0.db3",
      "turtlebot4-olin/lz4.mcap",
      "automower-no-laser-tf/run.bag",
    ]) {
      const bytes = readFileSync(`${BAGS}/${file}`);
      const cut = test.info().outputPath(file.replaceAll("/", "-"));
      writeFileSync(cut, bytes.subarray(0, 0.8 * bytes.length));
      const { results, warnings } = run(cut);
      expect(results.scans).toBeGreaterThan(130);
      expect(warnings).toEqual(saying("cut short"));
    }
  });

  test("messages that are still in SQLite's journal are read", () => {
    const out = test.info().outputPath();
    const unclosed = `
import os, sqlite3, sys
bag = sqlite3.connect(sys.argv[2] + "/a.db3")
sqlite3.connect("file:" + sys.argv[1] + "?immutable=1", uri=True).backup(bag)
bag.executescript("PRAGMA journal_mode=WAL; INSERT INTO messages SELECT id + 9999, topic_id, timestamp, data FROM messages")
os._exit(0)`;
    execFileSync("python3", ["-c", unclosed, `${BAGS}/imu/zero-stamps.db3`, out]);
    expect(refusal("laser", out)).toContain("/imu (sensor_msgs/Imu, 1860)");
  });

  test("a bag that cannot be used is refused with the count of what it holds", () => {
    const total = (path) =>
      [...refusal("laser", `${BAGS}/${path}`).matchAll(/\([^,()]+, (\d+)[,)]/g)].reduce(
        (sum, [, count]) => sum + Number(count),
        0,
      );
    expect(refusal("laser", `${BAGS}/refuse/no-scans.mcap`)).toMatch(
      /no laser scans.*\/odom \(nav_msgs\/Odometry, 2639\)/,
    );
    expect(refusal("laser", `${BAGS}/refuse/no-odometry.bag`)).toMatch(
      /no odometry.*\/scan \(sensor_msgs\/LaserScan, 360\)/,
    );
    const counts = {
      "ros1/example-bz2.bag": 8647,
      "ros1/example-lz4.bag": 8647,
      "ros1/no-messages.bag": 0,
      "ros2/split-db3": 6074,
      "ros2/split-mcap": 6074,
      "ros2/file_compression": 775,
      "ros2/message_compression": 1127,
      "ros2/empty": 0,
    };
    for (const name of readdirSync(`${BAGS}/containers/mcap`)) counts[`mcap/${name}`] = 10;
    for (const [path, count] of Object.entries(counts)) expect(total(`containers/${path}`), path).toBe(count);
  });

  test("the imu lab reads them, and finds their tilt and their turn", () => {
    for (const [bag, samples, tilt, turn] of [
      ["phidgets-upside-down.bag", 13964, 178.7, 196],
      ["jackal.bag", 3061, null, 275],
      ["zero-stamps.db3", 930, 2.3, 36],
    ]) {
      const out = test.info().outputPath(bag);
      expect(runLab("imu", `${BAGS}/imu/${bag}`, "--out", out).results.samples).toBe(samples);
      const rows = readRows(`${out}/samples.csv`);
      const turned = rows.slice(1).reduce((sum, row, i) => sum + row[6] * (row[0] - rows[i][0]), 0);
      expect(Math.abs((turned * 180) / Math.PI - turn), bag).toBeLessThan(1.5);
      const first = rows.filter(([t]) => t < rows[0][0] + 1);
      const [x, y, z] = [1, 2, 3].map((axis) => first.reduce((sum, row) => sum + row[axis], 0));
      if (tilt) expect(Math.abs((Math.atan2(Math.hypot(x, y), z) * 180) / Math.PI - tilt), bag).toBeLessThan(0.1);
    }
  });
});

test("the Intel log's raw odometry gives its building, and AMCL is tuned in it", () => {
  test.skip(missingData("laser"), NO_DATA);
  const out = test.info().outputPath();
  const { results } = runLab("laser", `${DATA}/laser/intel-rawodom-joined.log`, "--out", out);
  const [path, reference] = [`${out}/estimate.csv`, `${DATA}/laser/intel-reference-poses.csv`].map(readRows);
  expect(alignedRmse(path, reference)).toBeLessThan(0.15);
  expect(results.amcl.tuned.rmse_m).toBeLessThan(0.09);
  expect(results.amcl.defaults.rmse_m).toBeGreaterThan(1);
});
