#include "model/integer_sums.hpp"

#include <map>
#include <numeric>

namespace loxia {

Frontier IntegerSums::adopt(const IntegerSums& other, Frontier frontier) {
  if (other.terms.empty() || other == *this) return frontier;
  first = other.first;
  std::map<std::vector<Entry>, int> numbers;
  for (int k = 0; k < std::ssize(terms); ++k) numbers.emplace(terms[k], first + k);
  std::vector<int> image(first);
  std::iota(image.begin(), image.end(), 0);
  for (const std::vector<Entry>& sum : other.terms) {
    const auto [known, is_new] = numbers.emplace(sum, end());
    if (is_new) terms.push_back(sum);
    image.push_back(known->second);
  }
  return frontier.renumbered(image);
}

}  // namespace loxia
