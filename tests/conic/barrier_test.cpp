#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include <algorithm>
#include "conic/barriers/barrier_choice.hpp"
#include "conic/barriers/nonsymmetric_barrier.hpp"
#include "conic/barriers/product_barrier.hpp"
#include "linalg/dense_kernels.hpp"
#include "planted.hpp"
#include "support/dual_cones.hpp"

namespace loxia::conic {
namespace {

using Values = std::vector<double>;

constexpr ConicBlock kBlocks[] = {{ConeKind::SecondOrder, 1}, {ConeKind::SecondOrder, 3},
                                  {ConeKind::SecondOrder, 9}, {ConeKind::Exponential, 3},
                                  {ConeKind::Power, 3, 0.5},  {ConeKind::Power, 3, 0.1},
                                  {ConeKind::Psd, 1},         {ConeKind::Psd, 21}};

/// One cone with a random interior pair and direction.
struct Sample {
  Sample(const ConicBlock& block, Random& random) {
    program.cones = {block};
    barrier.reset(program);
    s = test::interior_point(program, false, random);
    z = test::interior_point(program, true, random);
    for (int i = 0; i < block.size; ++i) {
      ds.push_back(random.normal());
      dz.push_back(random.normal());
    }
  }

  ConePair point() const { return {s.data(), z.data()}; }
  Values moved(double step) const {
    Values result = s;
    dense::add_scaled(ds, step, result);
    return result;
  }
  /// z + p, for the given centering target and weight of the second-order term.
  Values corrector(const Values& at, double target, double weight) {
    const ConePair pair{at.data(), z.data()};
    EXPECT_TRUE(barrier.scale(pair));
    barrier.step_length(pair, {ds.data(), dz.data()}, 1);
    Values p(s.size());
    barrier.corrector(pair, {ds.data(), dz.data()}, target, weight, p.data());
    dense::add_scaled(z, 1, p);
    return p;
  }
  Values negative_gradient(const Values& at) { return corrector(at, 1, 0); }
  Values scaling_product(const Values& v) const {
    Values out(v.size());
    for (const auto& block : barrier.psd()) block.barrier->add_product(v.data(), 1, out.data());
    for (const auto& [cone, first] : barrier.low_rank()) {
      dense::add_scaled(v, cone->diagonal(), out);
      for (int k = 0; k < cone->terms(); ++k) {
        const std::span factor(cone->factor(k), v.size());
        dense::add_scaled(factor, cone->sign(k) * dense::dot(factor, v), out);
      }
    }
    return out;
  }

  ConicProgram program;
  ProductBarrier barrier;
  Values s, z, ds, dz;
};

/// The barrier from its definition.
double barrier_value(const ConicBlock& block, const Values& s) {
  if (block.kind == ConeKind::Exponential) {
    return -std::log((s[1] * std::log(s[0] / s[1]) - s[2]) * s[0] * s[1]);
  }
  if (const double a = block.exponent; block.kind == ConeKind::Power) {
    return -std::log(std::pow(s[0], 2 * a) * std::pow(s[1], 2 - 2 * a) - s[2] * s[2]) -
           (1 - a) * std::log(s[0]) - a * std::log(s[1]);
  }
  if (block.kind == ConeKind::SecondOrder) return -std::log(2 * s[0] * s[0] - dense::dot(s, s)) / 2;
  SquareMatrix matrix(static_cast<int>(std::sqrt(2.0 * block.size)));
  for (int i = 0, k = 0; i < matrix.order(); ++i) {
    for (int j = 0; j <= i; ++j) matrix(i, j) = matrix(j, i) = s[k++] / std::sqrt(i == j ? 1 : 2);
  }
  EXPECT_TRUE(matrix.cholesky());
  double value = 0;
  for (int i = 0; i < matrix.order(); ++i) value -= 2 * std::log(matrix(i, i));
  return value;
}

void expect_close(const Values& found, const Values& expected, double tolerance) {
  for (std::size_t i = 0; i < found.size(); ++i) {
    EXPECT_NEAR(found[i], expected[i], tolerance * (1 + dense::max_norm(expected))) << i;
  }
}

void for_each_sample(const std::function<void(const ConicBlock&, Sample&)>& check) {
  Random random(1);
  for (const ConicBlock& block : kBlocks) {
    SCOPED_TRACE(&block - kBlocks);
    for (int trial = 0; trial < 20; ++trial) {
      Sample sample(block, random);
      check(block, sample);
    }
  }
}

TEST(Barrier, TheGradientMatchesFiniteDifferences) {
  for_each_sample([](const ConicBlock& block, Sample& sample) {
    constexpr double kStep = 1e-6;
    const double slope =
        (barrier_value(block, sample.moved(kStep)) - barrier_value(block, sample.moved(-kStep))) /
        (2 * kStep);
    const Values gradient = sample.negative_gradient(sample.s);
    EXPECT_NEAR(-dense::dot(gradient, sample.ds), slope, 1e-6 * (1 + std::abs(slope)));
    EXPECT_NEAR(dense::dot(gradient, sample.s), sample.barrier.degree(), 1e-10);
    sample.barrier.central_point(sample.s.data());
    expect_close(sample.negative_gradient(sample.s), sample.s, 1e-12);
  });
}

// There P = F'', and the second-order term along (ds, F'' ds) is -F'''[ds, ds] / 2.
TEST(Barrier, OnTheCentralPathTheScalingAndCorrectorMatchFiniteDifferences) {
  for_each_sample([](const ConicBlock&, Sample& sample) {
    constexpr double kStep = 2e-5;
    const Values ahead = sample.negative_gradient(sample.moved(kStep));
    const Values behind = sample.negative_gradient(sample.moved(-kStep));
    sample.z = sample.negative_gradient(sample.s);
    Values half_third(ahead.size());
    for (std::size_t i = 0; i < ahead.size(); ++i) {
      sample.dz[i] = (behind[i] - ahead[i]) / (2 * kStep);
      half_third[i] = (2 * sample.z[i] - ahead[i] - behind[i]) / (2 * kStep * kStep);
    }
    expect_close(sample.corrector(sample.s, 0, 1), half_third, 1e-4);
    expect_close(sample.scaling_product(sample.ds), sample.dz, 1e-5);
  });
}

TEST(Barrier, TheScalingMapsBothSecantPairs) {
  for_each_sample([](const ConicBlock&, Sample& sample) {
    const Values shadow_z = sample.negative_gradient(sample.s);
    expect_close(sample.scaling_product(sample.s), sample.z, 1e-10);
    EXPECT_GT(dense::dot(sample.scaling_product(sample.ds), sample.ds), 0);
    Values shadow_s(sample.s.size());
    if (sample.barrier.is_symmetric()) {
      shadow_s = sample.negative_gradient(Values(sample.z));
    } else {
      dynamic_cast<const NonsymmetricBarrier&>(*sample.barrier.low_rank()[0].barrier)
          .conjugate_point(Vector3::at(sample.z.data()))
          .store(shadow_s.data());
      expect_close(sample.negative_gradient(shadow_s), sample.z, 1e-10);
    }
    ASSERT_TRUE(sample.barrier.scale(sample.point()));
    expect_close(sample.scaling_product(shadow_s), shadow_z, 1e-8);
  });
}

TEST(Barrier, ANewtonDirectionGetsTheSameStepByTheShortWay) {
  for_each_sample([](const ConicBlock&, Sample& sample) {
    const ConePair direction{sample.ds.data(), sample.dz.data()};
    ASSERT_TRUE(sample.barrier.scale(sample.point()));
    Values p(sample.z.size());
    dense::add_scaled(sample.z, -1, p);
    for (int round = 0; round < 2; ++round) {
      std::ranges::copy(p, sample.dz.begin());
      dense::add_scaled(sample.scaling_product(sample.ds), -1, sample.dz);
      const double expected = sample.barrier.step_length(sample.point(), direction, 5);
      EXPECT_NEAR(sample.barrier.newton_step_length(sample.point(), direction, 5), expected,
                  1e-3 * expected);
      sample.barrier.corrector(sample.point(), direction, 0.3, 0.1, p.data());
    }
  });
}

TEST(Barrier, TheExponentialConjugatePointHoldsAtEveryDistanceFromTheBoundary) {
  const auto owner = exponential_barrier();
  auto& barrier = dynamic_cast<NonsymmetricBarrier&>(*owner);
  for (double margin = 1e-4; margin < 1e4; margin *= 1.3) {
    const Vector3 z{1.5, 2 * (margin - 1 - std::log(0.75)), -2};
    Values s(3);
    barrier.conjugate_point(z).store(s.data());
    const Values dual{z.x, z.y, z.z};
    ASSERT_TRUE(barrier.scale({s.data(), dual.data()}));
    const Vector3 miss = barrier.negative_gradient() - z;
    EXPECT_LE(std::sqrt(miss.dot(miss) / z.dot(z)), 1e-13 * (margin + 1 / margin)) << margin;
  }
}

TEST(Barrier, AStepEndsJustInsideTheBoundary) {
  for_each_sample([](const ConicBlock& block, Sample& sample) {
    constexpr double kLimit = 5;
    ASSERT_TRUE(sample.barrier.scale(sample.point()));
    const double step =
        sample.barrier.step_length(sample.point(), {sample.ds.data(), sample.dz.data()}, kLimit);
    const ConePtr cone = test::cone_of(block);
    const auto inside = [&](double length) {
      Values z = sample.z;
      dense::add_scaled(sample.dz, length, z);
      return cone->violation(sample.moved(length)) == 0 && test::in_dual_cone(*cone, z);
    };
    EXPECT_TRUE(inside(0.9999 * step));
    EXPECT_TRUE(step == kLimit || !inside(1.02 * step));
  });
}

}  // namespace
}  // namespace loxia::conic
