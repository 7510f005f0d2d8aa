#include "context/incumbent.hpp"

namespace loxia {

PresolvedIncumbent::PresolvedIncumbent(Incumbent& parent, const Postsolve& postsolve,
                                       int column_count, std::string_view source)
    : parent_(parent), postsolve_(postsolve), source_(source) {
  if (!parent.point().empty()) point_ = postsolve.carry_over(parent.point(), column_count);
}

Verdict PresolvedIncumbent::offer(std::span<const double> x, std::string_view source) {
  const Verdict verdict = parent_.offer(postsolve_.restore(x), source_.empty() ? source : source_);
  if (verdict == Verdict::Improved) point_.assign(x.begin(), x.end());
  return verdict;
}

std::optional<double> PresolvedIncumbent::evaluate(std::span<const double> x) const {
  return parent_.evaluate(postsolve_.restore(x));
}

std::span<const LazyRow> PresolvedIncumbent::lazy_rows() {
  for (LazyRow row : parent_.lazy_rows().subspan(lazy_rows_.size())) {
    const double constant = postsolve_.reduce(row.entries);
    row.lower -= constant;
    row.upper -= constant;
    lazy_rows_.push_back(std::move(row));
  }
  return lazy_rows_;
}

}  // namespace loxia
