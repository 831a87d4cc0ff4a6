// The real bags, and the values that their README gives. Those come from another reader and another scan matcher.

import { DATA } from "./cli";

export const BAGS = `${DATA}/bags`;

/** `fitted` is x, y, yaw in degrees, delay, and the scales of distance and turn. `start` is a pose in `map`. */
export const ROBOTS = [
  {
    bag: "johnny5-neato/data.bag",
    scans: 621,
    fitted: [0, 0, 179.7, -0.07, 0.975, 1.03],
    cells: 0.61,
    neato: true,
    map: "johnny5-neato/office.yaml",
    start: [0.01, 0.02, 0.01],
  },
  {
    bag: "turtlebot4-olin/bag",
    scans: 357,
    fitted: [0, -0.01, 88.6, 0.1, 0.99, 0.98],
    cells: 0.7,
    map: "turtlebot4-olin/mac_1st_floor_final.yaml",
    start: [6.87, -8.38, 1.77],
  },
  { bag: "neato-olin/middle.bag", scans: 185, fitted: [-0.1, 0, 179.2, 0.16, 1.04, 0.99], cells: 0.63, neato: true },
  { bag: "neato-ros2", scans: 275, fitted: [-0.08, 0, 179.1, 0.27, 1.01, 0.97], cells: 0.55, neato: true },
  { bag: "raspimouse-gmapping/before1.bag", scans: 770, fitted: [-0.01, 0, -2.5, 0.12, 1.06, 0.98], cells: 0.38 },
  {
    bag: "racecar-mit/run1.bag",
    scans: 281,
    fitted: [null, null, 1, null, 1.07, 0.84],
    cells: 0.25,
    map: "racecar-mit/stata_basement.yaml",
    start: [-20.8, 0, 1.26],
  },
  { bag: "automower-no-laser-tf/run.bag", scans: 232, fitted: [-0.05, 0, -177.6, -0.03, 1, 1.02], cells: 0.9 },
  {
    bag: "upside-down-laser/run.bag",
    scans: 554,
    fitted: [0.01, 0.01, -179.4, -0.09, 0.99, 1],
    // The README's 0.66 fits odometry with the owner's wrong x of 0.2 m, which touches 1.37 times the cells.
    cells: 0.9,
    map: "upside-down-laser/map.yaml",
    start: [0.7, 0.73, -1.02],
  },
  { bag: "stage-letters/lz4.bag", scans: 1727, fitted: [0, 0, 0, 0, 1, 1] },
];

export const TERMS = ["mount_x_m", "mount_y_m", "mount_yaw_rad", "scan_delay_s", "distance_scale", "turn_scale"];

export const wrapped = (angle) => Math.atan2(Math.sin(angle), Math.cos(angle));

/** Of rows of t, x and y, after the rigid motion that lays the first best over the second. */
export function alignedRmse(path, reference) {
  const centred = (rows) => {
    const [x, y] = [1, 2].map((column) => rows.reduce((sum, row) => sum + row[column], 0) / rows.length);
    return rows.map((row) => [row[1] - x, row[2] - y]);
  };
  const [ours, theirs] = [path, reference].map(centred);
  const sum = (term) => ours.reduce((total, point, i) => total + term(...point, ...theirs[i]), 0);
  const agreement = Math.hypot(
    sum((x, y, u, v) => x * u + y * v),
    sum((x, y, u, v) => x * v - y * u),
  );
  return Math.sqrt((sum((x, y, u, v) => x * x + y * y + u * u + v * v) - 2 * agreement) / ours.length);
}
