#include "support/disguise.hpp"

#include <cmath>
#include <numeric>

#include "support/draft.hpp"
#include "support/origins.hpp"
#include "support/round_off.hpp"
#include "support/sketch.hpp"
#include "support/spellings.hpp"

namespace loxia::test {
namespace {

// Permutes a model and changes its units.
class UnitChanger {
 public:
  UnitChanger(const Disguise& disguise, Random& random) : disguise_(disguise), random_(random) {}

  Draft change(const Draft& clean, Disguised& way_back) {
    Draft result;
    const double worth = (disguise_.negate ? -1 : 1) * disguise_.objective_unit;
    way_back.objective_factor = worth;
    result.sense =
        (clean.sense == Sense::Minimize) != disguise_.negate ? Sense::Minimize : Sense::Maximize;
    result.constant = worth * clean.constant;

    std::vector<Disguised::Image>& images = way_back.images;
    images.resize(clean.variables.size());
    for (const int j : order(images.size())) {
      Variable variable = clean.variables[j];
      const double unit = variable.integer ? 1 : factor(disguise_.column_units);
      variable.lower /= unit;
      variable.upper /= unit;
      variable.cost *= worth * unit;
      images[j] = {result.add(variable), unit};
    }
    const auto map_terms = [&](std::vector<Term>& terms) {
      for (Term& term : terms)
        term = {images[term.variable].variable, term.coefficient * images[term.variable].unit};
    };
    for (const QuadraticTerm& term : clean.quadratic) {
      const Disguised::Image first = images[term.first];
      const Disguised::Image second = images[term.second];
      result.quadratic.push_back(
          {first.variable, second.variable, worth * term.coefficient * first.unit * second.unit});
    }
    for (const int i : order(clean.rows.size())) {
      for (int copies = disguise_.repeat_rows ? random_.integer(1, 3) : 1; copies > 0; --copies) {
        Row& row = result.rows.emplace_back(clean.rows[i]);
        map_terms(row.terms);
        // A row without terms has nothing to show its units by.
        scale_row(row, factor(row.terms.empty() ? Units{} : disguise_.row_units));
      }
    }
    for (const int k : order(clean.cones.size())) {
      ConeConstraint& cone = result.cones.emplace_back(clean.cones[k]);
      const double scale = factor(disguise_.cone_units);
      for (Affine& member : cone.members) {
        map_terms(member.terms);
        member = scale * member;
      }
      if (disguise_.cone_symmetries > 1) apply_symmetry(cone);
    }
    return result;
  }

 private:
  std::vector<int> order(std::size_t size) {
    std::vector<int> order(size);
    std::iota(order.begin(), order.end(), 0);
    for (int k = 1; disguise_.permute && k < size; ++k)
      std::swap(order[k], order[random_.integer(0, k)]);
    return order;
  }

  double draw(double centre, double spread) {
    const double value = centre * std::pow(spread, random_.uniform(-1, 1));
    return disguise_.exact ? std::ldexp(1, static_cast<int>(std::log2(value))) : value;
  }
  double factor(Units units) { return draw(units.centre, units.spread * disguise_.rescale); }

  // A linear map that takes the cone onto itself.
  void apply_symmetry(ConeConstraint& cone) {
    std::vector<Affine>& y = cone.members;
    const double a = draw(1, disguise_.cone_symmetries);
    switch (cone.kind) {
      case ConeKind::SecondOrder:
        return;
      case ConeKind::RotatedSecondOrder:
        y[0] = a * y[0];
        y[1] = 1 / a * y[1];
        return;
      case ConeKind::Exponential:
      case ConeKind::DualExponential: {
        if (disguise_.exact) return;
        const int exponent = cone.kind == ConeKind::Exponential ? 2 : 1;
        y[0] = a * y[0];
        y[exponent] = y[exponent] + std::log(a) * y[3 - exponent];
        return;
      }
      case ConeKind::Power:
      case ConeKind::DualPower:
        if (!disguise_.exact) scale_bases(cone);
        return;
      case ConeKind::Psd:
        return scale_diagonal(y);
    }
  }

  // The tail takes the weighted geometric mean of the factors of the bases.
  void scale_bases(ConeConstraint& cone) {
    const double total = std::accumulate(cone.weights.begin(), cone.weights.end(), 0.0);
    double mean = 1;
    for (std::size_t k = 0; k < cone.members.size(); ++k) {
      const bool base = k < cone.weights.size();
      const double scale = base ? draw(1, disguise_.cone_symmetries) : mean;
      if (base) mean *= std::pow(scale, cone.weights[k] / total);
      cone.members[k] = scale * cone.members[k];
    }
  }

  // X becomes D X D.
  void scale_diagonal(std::vector<Affine>& triangle) {
    std::vector<double> diagonal;
    for (auto entry = triangle.begin(); entry != triangle.end();) {
      diagonal.push_back(draw(1, std::sqrt(disguise_.cone_symmetries)));
      for (const double other : diagonal) {
        *entry = diagonal.back() * other * *entry;
        ++entry;
      }
    }
  }

  const Disguise& disguise_;
  Random& random_;
};

}  // namespace

std::vector<double> Disguised::clean_point(std::span<const double> x) const {
  std::vector<double> clean;
  clean.reserve(images.size());
  for (const Image& image : images)
    clean.push_back(image.unit * (x[image.variable] - image.origin));
  return clean;
}

// The order of the steps keeps the truth. Round-off comes first, where its size is known. The shift
// follows the units, so that each constant is rounded once. The spellings round nothing.
Disguised apply_disguise(const Model& model, const Disguise& disguise, Random& random) {
  Draft clean(model);
  if (disguise.round_off_entries && !disguise.exact) add_round_off_entries(clean, random);
  if (disguise.repeat_equations || disguise.dependent_equations) provide_equations(clean, random);
  if (disguise.dependent_equations && !disguise.exact) add_dependent_equations(clean, random);
  if (disguise.repeat_equations) repeat_equations(clean, disguise.exact, random);

  Disguised result;
  Draft draft = UnitChanger(disguise, random).change(clean, result);
  if (disguise.origins > 0) {
    const std::vector<double> reach = origin_limits(clean, disguise.origins);
    shift_origins(draft, result.images, reach, disguise.exact, random);
  }
  result.images.resize(model.variables().size());

  draft = Draft(draft.model());  // Sums repeated terms.
  if (disguise.rotated_as_norms) spell_rotated_as_norms(draft);
  if (disguise.symmetry_equations) spell_symmetry_as_equations(draft);
  if (disguise.named_members) name_members(draft, random);
  if (disguise.bounds_as_rows) spell_bounds_as_rows(draft);

  lift_faint_rows(draft);
  if (disguise.round_off_rows) add_round_off_rows(draft, model, result.images, random);
  result.model = draft.model();
  return result;
}

}  // namespace loxia::test
