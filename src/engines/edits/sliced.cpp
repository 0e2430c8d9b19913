// bitslice, with indels. Probes that share a PAM get its sites, if that is cheaper, and all others
// share the tracks of the whole text.
#include "engines/edits/pam_sites.hpp"
#include "engines/edits/tracks.hpp"

#include <map>

namespace gpmatch::detail {
namespace {

class EachInTurn final : public EndFinder {
 public:
  explicit EachInTurn(const std::vector<Proposal>& parts) {
    for (const Proposal& part : parts) parts_.push_back(part.build());
  }

  Outcome search(Window window, const HitCollector& collector) const override {
    for (const auto& part : parts_) {
      if (const Outcome outcome = part->search(window, collector); outcome != Outcome::done)
        return outcome;
    }
    return Outcome::done;
  }

 private:
  std::vector<std::unique_ptr<Algorithm>> parts_;
};

std::vector<Proposal> share_out(const EngineJob& job) {
  std::map<std::tuple<size_t, u32, u32, Strand>, std::vector<u32>> by_shape;
  for (const u32 index : job.probes) {
    const Probe& probe = job.graph.probe(index);
    by_shape[{probe.length(), probe.exact_prefix, probe.exact_suffix, probe.strand}].push_back(
        index);
  }
  std::vector<Proposal> parts;
  std::vector<u32> rest;
  for (const auto& [shape, probes] : by_shape) {
    Proposal sites = propose_pam_sites(job, probes);
    const auto cheaper = [&](const Proposal& tracks) {
      return !tracks.refusal.empty() || sites.per_start < tracks.per_start;
    };
    if (sites.refusal.empty() && cheaper(propose_tracks(job, probes))) {
      parts.push_back(std::move(sites));
    } else {
      rest.insert(rest.end(), probes.begin(), probes.end());
    }
  }
  if (!rest.empty()) parts.push_back(propose_tracks(job, rest));
  return parts;
}

}  // namespace

Proposal propose_bitslice_ends(const EngineJob& job) {
  std::vector<Proposal> parts = share_out(job);
  if (!parts.back().refusal.empty()) return parts.back();
  double bytes = 0;
  for (const Proposal& part : parts) bytes += part.bytes;
  Proposal whole = require_memory_for_ends(job, bytes);
  for (const Proposal& part : parts) {
    whole.per_start += part.per_start;
    whole.setup += part.setup;
    whole.least_block = std::max(whole.least_block, part.least_block);
    if (!whole.details.ends_with(part.details))
      (whole.details += whole.details.empty() ? "" : ", ") += part.details;
  }
  whole.build = [parts = std::move(parts)] { return std::make_unique<EachInTurn>(parts); };
  return whole;
}

}  // namespace gpmatch::detail
