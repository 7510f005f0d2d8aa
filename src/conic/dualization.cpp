#include "conic/dualization.hpp"

#include <cassert>
#include <numbers>

namespace loxia::conic {
namespace {

template <class Order>
double sum_of_cubes(const ConicProgram& program, Order order) {
  double sum = 0;
  int first = program.linear_end;
  for (const ConicBlock& cone : program.cones) {
    const double k = cone.kind == ConeKind::Psd ? order(first, cone.size) : 0;
    sum += k * k * k;
    first += cone.size;
  }
  return sum;
}

}  // namespace

ConicStatus dual_status(ConicStatus status) {
  if (status == ConicStatus::Infeasible) return ConicStatus::Unbounded;
  return status == ConicStatus::Unbounded ? ConicStatus::Infeasible : status;
}

double Dualization::primal_cost(const ConicProgram& program) {
  columns_.resize(program.column_count());
  return sum_of_cubes(program, [&](int first, int size) {
    columns_.assign(program.rows, first, size);
    return columns_.size();
  });
}

// A member that is a multiple of one column has its multiplier defined by that column's equation.
// What is left are the multipliers of the other rows on those columns, and of the other members.
double Dualization::dual_cost(const ConicProgram& program) {
  program_ = &program;
  dual_.clear();
  dual_.rows.assign_transposed(program.rows, program.column_count());
  columns_.resize(program.row_count());
  entries_.assign(program.column_count(), 0);
  return sum_of_cubes(program, [&](int first, int size) {
    columns_.clear();
    int defined = 0;
    for (int i = first; i < first + size; ++i) {
      columns_.add(i);
      const SparseView row = program.rows[i];
      if (row.size() != 1 || entries_[row[0].index]++ > 0) continue;
      columns_.add(dual_.rows[row[0].index]);
      ++defined;
    }
    return columns_.size() - defined;
  });
}

const ConicProgram& Dualization::apply() {
  const ConicProgram& program = *program_;
  map_.clear();
  for (int i = program.zero_end; i < program.row_count(); ++i) map_.push_back({i, 1});
  Entry* member = map_.data() + (program.linear_end - program.zero_end);
  for (const ConicBlock& cone : program.cones) {
    if (cone.kind == ConeKind::Exponential) {
      member[0].value = std::numbers::e;
      member[1] = {member[0].index + 2, -1};
      member[2] = {member[0].index + 1, -1};
    } else if (cone.kind == ConeKind::Power) {
      member[0].value = 1 / cone.exponent;
      member[1].value = 1 / (1 - cone.exponent);
    }
    member += cone.size;
  }

  assert(dual_.rhs.empty());
  dual_.cost = program.rhs;
  dual_.cost_constant = -program.cost_constant;
  for (const double cost : program.cost) dual_.rhs.push_back(-cost);
  dual_.zero_end = program.column_count();
  dual_.linear_end = dual_.zero_end + program.linear_end - program.zero_end;
  dual_.cones = program.cones;
  for (const Entry& e : map_) {
    dual_.rows.push(e.index, -e.value);
    dual_.end_row(0);
  }
  if (program.column_keys.empty()) return dual_;
  dual_.column_keys = program.row_keys;
  for (const int key : program.column_keys) dual_.row_keys.push_back(2 * key);
  for (const Entry& e : map_) dual_.row_keys.push_back(2 * program.row_keys[e.index] + 1);
  return dual_;
}

void Dualization::transfer(ConicSolution& pair) {
  std::swap(pair, buffer_);
  pair.x = buffer_.z;
  pair.s.assign(program_->column_count(), 0);
  pair.z.clear();
  for (const double value : buffer_.x) pair.z.push_back(-value);
  for (const auto [row, scale] : map_) {
    pair.s.push_back(scale * buffer_.z[row]);
    pair.z.push_back(buffer_.s[row] / scale);
  }
}

void Dualization::restore(ConicSolution& solution) {
  const int n = program_->column_count();
  std::swap(solution, buffer_);
  solution.status = dual_status(buffer_.status);
  solution.iterations = buffer_.iterations;
  solution.x.resize(n);
  for (int j = 0; j < n; ++j) solution.x[j] = -buffer_.z[j];
  solution.s.assign(program_->row_count(), 0);
  solution.z = buffer_.x;
  for (std::size_t k = 0; k < map_.size(); ++k) {
    solution.s[map_[k].index] = map_[k].value * buffer_.z[n + k];
    solution.z[map_[k].index] = buffer_.s[n + k] / map_[k].value;
  }
}

}  // namespace loxia::conic
