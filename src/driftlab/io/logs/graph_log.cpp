#include "driftlab/io/logs/graph_log.hpp"

#include <fmt/core.h>

#include <set>

#include "driftlab/io/columns/titles.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

bool is_motion_tag(std::string_view tag) {
  return matches(tag, {"EDGE_SE2", "EDGE2", "ODOMETRY"});
}

bool is_vertex_tag(std::string_view tag) {
  return matches(tag, {"VERTEX_SE2", "VERTEX2", "VERTEX_XY"});
}

/// A graph's lines, by what they say. PyFG has a time after the tag, and names its vertices A0, A1, L0 and so on.
struct Graph {
  struct Vertex {
    RowSource source;
    double time = 0;
    Pose pose;
  };
  struct Edge {
    RowSource source;
    std::string_view from;
    std::string_view to;
    Pose step;
    std::optional<double> range;
    std::optional<double> bearing;
  };

  std::map<std::string_view, Vertex> poses;
  std::map<std::string_view, Vertex> landmarks;
  std::vector<Edge> motions;
  std::vector<Edge> sightings;
  std::map<std::string_view, std::size_t> unread;

  void add(const TextTable& table, const TextTable::Row& row) {
    const std::string_view tag = row.cell(0);
    const RowSource source{&table, row.line};
    const bool timed =
        table.try_number(row.cell(1)) && !row.cell(2).empty() && std::isalpha(row.cell(2)[0] & 0x7f) != 0;
    const std::size_t first = timed ? 2 : 1;
    const std::size_t values = first + (is_vertex_tag(tag) ? 1 : 2);
    const auto value = [&](std::size_t i, const char* what) { return table.number(row, values + i, what); };
    Edge edge{source, row.cell(first), row.cell(first + 1)};
    if (tag.find("SE3") != std::string_view::npos)
      throw source.error("the graph is in three dimensions", "Load one in the plane, with EDGE_SE2 lines");
    if (tag == "VERTEX_XY") {
      if (!table.try_number(edge.from)) landmarks[edge.from] = {source, 0, {{value(0, "x"), value(1, "y")}, {}}};
    } else if (is_vertex_tag(tag)) {
      if (!timed) return;
      poses[edge.from] = {
          source, table.number(row, 1, "the time"), {{value(0, "x"), value(1, "y")}, Angle(value(2, "the heading"))}};
    } else if (is_motion_tag(tag)) {
      edge.step = {{value(0, "x"), value(1, "y")}, Angle(value(2, "the turn"))};
      motions.push_back(edge);
    } else if (matches(tag, {"EDGE_SE2_XY", "LANDMARK"})) {
      const Vec2 seen{value(0, "x"), value(1, "y")};
      edge.range = seen.norm();
      edge.bearing = seen.direction().radians();
      sightings.push_back(edge);
    } else if (matches(tag, {"EDGE_RANGE", "EDGE_BEARING_SE2_XY", "BR"})) {
      if (tag != "EDGE_RANGE") edge.bearing = value(0, "the bearing");
      if (tag != "EDGE_BEARING_SE2_XY") edge.range = value(tag == "BR" ? 1 : 0, "the range");
      sightings.push_back(edge);
    } else if (tag != "FIX") {
      ++unread[tag];
    }
  }
};

/// The number of a vertex, and the letter before it if it has one.
std::pair<char, std::optional<double>> split_vertex(std::string_view name) {
  const bool lettered = !name.empty() && std::isalpha(name[0] & 0x7f) != 0;
  return {lettered ? name[0] : ' ', parse_number(name.substr(lettered ? 1 : 0))};
}

class GraphReader {
 public:
  GraphReader(const TextTable& table, LogBuilder& builder) : table_(table), builder_(builder) {
    for (std::size_t i = 0; i < table.lines(); ++i) graph_.add(table, table.line(i));
    if (graph_.motions.empty()) throw InputError(table.name(), "the graph has no odometry", "Add EDGE_SE2 lines");
  }

  LogSource read() {
    const int robot = choose_robot();
    find_chain();
    read_motion();
    for (const auto& [name, vertex] : graph_.landmarks)
      builder_.add_landmark(vertex.source, landmark_id(name), vertex.pose.position);
    read_sightings();
    for (const auto& [tag, count] : graph_.unread)
      builder_.warn(
          fmt::format("{}: left out {} with the tag {}.", table_.name(), counted(count, "line"), in_quotes(tag)));
    return {"graph", robot};
  }

 private:
  int choose_robot() {
    std::set<char> robots;
    for (const Graph::Edge& edge : graph_.motions) robots.insert(split_vertex(edge.from).first);
    const int robot = std::max(builder_.options().robot, 1);
    if (robot > std::ssize(robots)) {
      throw InputError(table_.name(), fmt::format("the graph has {}", counted(robots.size(), "robot")),
                       fmt::format("Set robot to at most {}", robots.size()));
    }
    letter_ = *std::next(robots.begin(), robot - 1);
    return robots.size() > 1 ? robot : 0;
  }

  /// Odometry leads from each pose to the next in number. Every other edge closes a loop.
  void find_chain() {
    const auto number = [](const Graph::Edge& edge, std::string_view name) {
      if (const auto found = split_vertex(name).second) return *found;
      throw edge.source.error(fmt::format("the pose {} has no number", in_quotes(name)), "Name it like 12 or A12");
    };
    std::map<double, const Graph::Edge*> shortest;
    std::size_t own = 0;
    for (const Graph::Edge& edge : graph_.motions) {
      if (split_vertex(edge.from).first != letter_ || split_vertex(edge.to).first != letter_) continue;
      ++own;
      const double from = number(edge, edge.from);
      if (number(edge, edge.to) <= from) continue;
      const Graph::Edge*& best = shortest[from];
      if (best == nullptr || number(edge, edge.to) < number(*best, best->to)) best = &edge;
    }
    for (const auto& [from, edge] : shortest) {
      if (!chain_.empty() && chain_.back()->to != edge->from) {
        throw edge->source.error(fmt::format("no odometry leads to the pose {}", in_quotes(edge->from)),
                                 "Give an edge from each pose to the next");
      }
      chain_.push_back(edge);
    }
    if (chain_.empty()) throw InputError(table_.name(), "no edge leads from a pose to the next", "Add the odometry");
    if (own > chain_.size()) {
      builder_.warn(fmt::format("{}: left out {}, since only odometry and landmarks are used.", table_.name(),
                                counted(own - chain_.size(), "loop closure")));
    }
  }

  void read_motion() {
    Vec2 travel;
    double lateral = 0;
    for (const Graph::Edge* edge : chain_) {
      travel = travel + Vec2{std::abs(edge->step.position.x), std::abs(edge->step.position.y)};
      lateral += edge->step.position.y;
    }
    if (travel.y > 2 * travel.x && std::abs(lateral) > travel.y / 2) {
      ahead_ = std::copysign(kPi / 2, lateral);
      builder_.warn(
          "The vehicle travels along its poses' y axis, so headings were turned by a quarter to face that way.");
    }

    Pose reckoned;
    add_pose(chain_.front()->source, chain_.front()->from, reckoned);
    for (const Graph::Edge* edge : chain_) {
      reckoned = reckoned * Pose{rotated(edge->step.position, Angle(-ahead_)), edge->step.heading};
      add_pose(edge->source, edge->to, reckoned);
    }
  }

  void add_pose(RowSource source, std::string_view name, const Pose& reckoned) {
    double time = builder_.options().step_time * static_cast<double>(times_.size());
    if (!graph_.poses.empty()) {
      const auto vertex = graph_.poses.find(name);
      if (vertex == graph_.poses.end())
        throw source.error(fmt::format("the pose {} has no vertex", in_quotes(name)), "Add its VERTEX_SE2 line");
      const auto& [place, stamp, pose] = vertex->second;
      if (graph_.poses.begin()->second.time != graph_.poses.rbegin()->second.time) time = stamp;
      builder_.add_truth(place, time, pose.position, (pose.heading + ahead_).radians());
    }
    // The order is the chain's, whatever the stamps say.
    latest_ = std::max(latest_, time);
    times_[name] = latest_;
    builder_.odometry().add_pose(source, latest_, reckoned);
  }

  double landmark_id(std::string_view name) {
    const auto [letter, number] = split_vertex(name);
    return number && (letter == 'L' || letter == ' ') ? *number : builder_.id_of_name(name);
  }

  void read_sightings() {
    std::size_t of_robots = 0;
    for (Graph::Edge& edge : graph_.sightings) {
      if (!edge.bearing && !times_.contains(edge.from)) std::swap(edge.from, edge.to);
      const auto time = times_.find(edge.from);
      if (time == times_.end()) continue;
      if (graph_.poses.contains(edge.to)) {
        ++of_robots;
        continue;
      }
      if (edge.bearing) edge.bearing = wrap_angle(*edge.bearing - ahead_);
      builder_.add_observation(edge.source, time->second, landmark_id(edge.to), edge.range, edge.bearing);
    }
    if (of_robots > 0) builder_.warn(fmt::format("Left out {} of other robots.", counted(of_robots, "observation")));
  }

  const TextTable& table_;
  LogBuilder& builder_;
  Graph graph_;
  char letter_ = ' ';
  std::vector<const Graph::Edge*> chain_;
  std::map<std::string_view, double> times_;
  double latest_ = -HUGE_VAL;
  double ahead_ = 0;  ///< the direction of travel, in the poses' frame
};

}  // namespace

bool is_graph_log(const TextTable& table) {
  constexpr std::size_t kFirstLines = 50;
  for (std::size_t i = 0; i < std::min(table.lines(), kFirstLines); ++i) {
    const std::string_view tag = table.line(i).cell(0);
    if (is_motion_tag(tag) || matches(tag, {"VERTEX_*", "VERTEX2", "EDGE_*"})) return true;
  }
  return false;
}

LogSource read_graph_log(const TextTable& table, LogBuilder& builder) {
  return GraphReader(table, builder).read();
}

}  // namespace driftlab::io
