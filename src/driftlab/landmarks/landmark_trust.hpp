#pragma once

#include <map>

#include "driftlab/bayes/particle_cloud.hpp"
#include "driftlab/models/range/observation_model.hpp"

namespace driftlab::landmarks {

/// Notices a landmark that is mislabelled or misplaced: one that keeps missing while most others in view fit. Outliers
/// that come one by one are the sensor model's business, but these come in runs, and would lead a filter away.
class LandmarkTrust {
 public:
  /// Judges a step's observations by the belief from before them, and gives the step without the distrusted ones.
  models::Step screen(models::Step step, const bayes::CloudSummary& predicted, const models::SensorParameters& sensor);
  [[nodiscard]] bool distrusts(const models::Observation& observation) const;

 private:
  struct Record {
    double time = -HUGE_VAL;  ///< of the latest observation
    bool fitted = false;      ///< whether that one did
    int agreements = 0;
    int dissents = 0;
  };

  std::map<int, Record> records_;
};

}  // namespace driftlab::landmarks
