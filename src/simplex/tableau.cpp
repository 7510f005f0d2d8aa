#include "simplex/tableau.hpp"

#include <algorithm>
#include <cmath>

namespace loxia::simplex {

Tableau::Tableau(int columns, bool careful)
    : matrix_(columns), basic_(columns, 0), careful_(careful) {}

int Tableau::add_row(SparseView entries) {
  const int row = matrix_.add_row(entries);
  basic_.push_back(1);
  activities_.resize(matrix_.rows());
  saved_factor_ = kNoFactor;
  work_ += kVisitWork * (2 + std::ssize(entries));
  return columns() + row;
}

void Tableau::remove_row(int variable) {
  set_basic(variable, true);
  work_ += kVisitWork * std::ssize(matrix_.row(variable - columns()));
  matrix_.remove_row(variable - columns());
  activities_.resize(matrix_.rows());
  const int last = columns() + matrix_.rows();
  if (factorized_ && !basic_[last]) factor().rename(last, variable);
  basic_[variable] = basic_[last];
  basic_.pop_back();
  saved_factor_ = kNoFactor;
}

void Tableau::set_basic(int variable, bool basic) {
  if (is_basic(variable) == basic) return;
  change_side(variable);
  factorized_ = false;
}

void Tableau::change_side(int variable) {
  basic_[variable] = !basic_[variable];
  const int row = variable - columns();
  if (row < 0) return;
  basic_[variable] ? matrix_.make_basic(row) : matrix_.make_nonbasic(row);
  work_ += kVisitWork + 4 * kEntryWork * std::ssize(matrix_.row(row));
}

double Tableau::wear() const {
  return std::max(factor().wear(),
                  static_cast<double>(updates()) / (careful_ ? kCarefulMaxUpdates : kMaxUpdates));
}

std::span<const int> Tableau::factorize() {
  if (current_ == saved_factor_) current_ = 1 - current_;
  auto nonbasic = nonbasic_.overwrite(columns() + matrix_.nonbasic_rows().size());
  for (int j = 0; j < columns(); ++j) nonbasic.push_if(!basic_[j], j);
  for (const int row : matrix_.nonbasic_rows()) nonbasic.push(columns() + row);
  nonbasic_.commit(nonbasic);
  const PivotRule rule = careful_ || careful_factorizations_ > 0 ? kCarefulPivots : kUsualPivots;
  careful_factorizations_ = std::max(0, careful_factorizations_ - 1);
  factorized_ = false;  // It stays so if the factorization is abandoned at a limit.
  factorized_ = factor().factorize(factorizer_, matrix_, nonbasic_, rule);
  return factorizer_.misfits();
}

void Tableau::row(int basic, EntryBuffer& rates) {
  auto normal = normal_.overwrite(columns());
  if (basic < columns()) {
    normal.push({basic, 1});
  } else {
    for (const auto& e : matrix_.row(basic - columns())) normal.push({e.index, e.value});
  }
  normal_.commit(normal);
  factor().solve(normal_, rates);
}

void Tableau::column(int nonbasic, EntryBuffer& rates) {
  const Entry move{nonbasic, 1};
  factor().solve_transposed_unit(nonbasic, rates);
  complete_response({&move, 1}, rates);
}

void Tableau::respond(SparseView moves, EntryBuffer& response) {
  factor().solve_transposed(moves, response);
  complete_response(moves, response);
}

// Extends the columns' moves to the basic rows. A nonbasic column moves exactly as told, and not as
// the factors say, so that round-off cannot take it off its bound.
void Tableau::complete_response(SparseView moves, EntryBuffer& response) {
  response.keep([&](const Entry& e) { return is_basic(e.index); });
  std::int64_t work = 0;
  const auto spread = [&](const Entry& move) {
    const auto column = matrix_.basic_rows_of(move.index);
    activities_.add(column, move.value);
    work += kVisitWork + std::ssize(column);
  };
  for (const Entry& move : response) spread(move);
  for (const Entry& move : moves) {
    if (move.index < columns()) spread(move);
  }
  work += activities_.walk_work();
  auto out = response.append(matrix_.rows());
  activities_.drain(0, matrix_.rows(), [&, first = columns()](int row, double value) {
    out.push_if(significant(value), {first + row, value});
  });
  response.commit(out);
  work_ += work + kEntryWork * response.size();
}

void Tableau::exchange(int leaving, int entering, double pivot) {
  factor().update(leaving, pivot);
  change_side(leaving);
  change_side(entering);
}

void Tableau::save() {
  saved_basic_ = basic_;
  saved_factor_ = factorized_ ? current_ : kNoFactor;
  saved_updates_ = updates();
}

void Tableau::restore() {
  for (int variable = 0; variable < basic_.size(); ++variable) {
    if (basic_[variable] != saved_basic_[variable]) change_side(variable);
  }
  work_ += kEntryWork * std::ssize(basic_);
  factorized_ = saved_factor_ != kNoFactor;
  if (!factorized_) return;
  current_ = saved_factor_;
  factor().roll_back(saved_updates_);
}

}  // namespace loxia::simplex
