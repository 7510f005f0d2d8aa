#include "conic/kkt_matrix.hpp"

#include <algorithm>
#include <numeric>

#include "cones/triangle.hpp"
#include "linalg/dense_kernels.hpp"

namespace loxia::conic {
namespace {

/// Static regularization of the leading block and of the equations.
constexpr double kColumnRegularization = 1e-10;
constexpr double kRelativeRegularization = 1e-15;
constexpr double kEquationRegularization = 1e-9;
/// For a column that only the border touches, whose pivot may be nothing else.
constexpr double kEmptyColumnRegularization = 1e-8;
/// All of the above are multiplied by this for a second attempt.
constexpr double kStrongRegularization = 100;
/// The floor of any other border pivot, as a share of its diagonal entry: for one that elimination
/// can only enlarge, and for the one that it shrinks.
constexpr double kGrowingPivotFloor = 0.01;
constexpr double kShrinkingPivotFloor = 1e-16;

/// The longest row, and the most columns of a cone, that are always added in.
constexpr int kShortRow = 3;
constexpr int kSmallCone = 6;
/// A matrix up to this order, or with this share of it in one clique, is not worth ordering.
constexpr int kSmallOrder = 24;
constexpr double kDenseShare = 0.75;

/// What an index stands for. A cone's terms count on from the key of its head, which outlasts
/// its other members.
enum IndexKind { kColumnIndex, kRowIndex, kTermIndex, kIndexKinds };

int index_key(int key, int kind) { return kIndexKinds * key + kind; }

}  // namespace

void KktMatrix::analyze(const ConicProgram& program, const ProductBarrier& barrier,
                        std::span<const PsdCoefficients> blocks, StructureMemory& structure,
                        KktPath path) {
  begin(program, barrier, blocks);
  if (!program.has_keys()) structure.clear();
  place_terms(program.has_keys() ? &structure : nullptr);
  const bool is_dense = path == KktPath::Dense || (path != KktPath::Sparse && is_plainly_dense());
  if (is_dense && held_ > 0) place_terms(nullptr);

  assembly_work_ = 2 * std::ssize(pattern_.positions) + 3 * std::ssize(cone_entries_);
  if (psd_.size() < blocks.size()) psd_.resize(blocks.size());
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    psd_[k].analyze(blocks[k], pattern_);
    assembly_work_ += psd_[k].work();
  }
  pivot_floors_.resize(order());
  diagonal_.assign(program.row_count(), 0);
  border_inverse_.assign(border_rows_.size(), 0);
  projected_.resize(static_cast<std::size_t>(LowRankBarrier::kMaxTerms) * program.column_count() +
                    1);
  if (!is_dense && choose_sparse(structure, path)) {
    sparse_.allocate();
    ldl_ = &sparse_;
  } else {
    dense_.analyze(pattern_);
    ldl_ = &dense_;
  }
}

void KktMatrix::reserve(const ConicProgram& program, StructureMemory& structure) {
  ProductBarrier barrier;
  barrier.reset(program);
  ColumnSet columns;
  columns.resize(program.column_count());
  std::vector<PsdCoefficients> blocks;
  for_each_block(program, [&](int first, int size) {
    blocks.emplace_back().assign(program.rows, first, triangle_order(size), columns);
  });
  KktMatrix matrix;
  matrix.begin(program, barrier, blocks);
  matrix.place_terms(&structure);
  for (const PsdCoefficients& block : blocks) PsdSchur::add_positions(block, matrix.pattern_);
  matrix.collect_keys();
  structure.add(matrix.pattern_, matrix.keys_);
}

// All but the PSD blocks.
void KktMatrix::place_terms(const StructureMemory* shared) {
  shared_ = shared;
  held_ = 0;
  pattern_.positions.clear();
  pattern_.order = program_->column_count();
  row_products_.clear();
  border_rows_.clear();
  cone_terms_.clear();
  cone_entries_.clear();
  gram_.clear();
  for (int j = 0; j < order(); ++j) pattern_.positions.push_back({j, j});
  for (int i = 0; i < program_->zero_end; ++i) border_rows_.push_back(i);
  for (int i = program_->zero_end; i < program_->linear_end; ++i) add_row(i);
  for (const auto& [cone, first] : barrier_->low_rank()) add_cone(*cone, first);
  add_border_rows();
  for (ConeTerms& cone : cone_terms_) {
    if (cone.border >= 0) add_border_terms(cone);
  }
}

bool KktMatrix::is_held(int row, int kind) const {
  return shared_ != nullptr && shared_->has(index_key(program_->row_keys[row], kind));
}

bool KktMatrix::is_plainly_dense() const {
  const int least_order = order() - held_;
  return least_order <= kSmallOrder || largest_clique_ >= kDenseShare * least_order;
}

int KktMatrix::add_position(int row, int column) {
  pattern_.positions.push_back({row, column});
  return static_cast<int>(pattern_.positions.size()) - 1;
}

void KktMatrix::begin(const ConicProgram& program, const ProductBarrier& barrier,
                      std::span<const PsdCoefficients> blocks) {
  program_ = &program;
  barrier_ = &barrier;
  columns_.resize(program.column_count());
  strength_ = 1;
  largest_clique_ = 0;
  blocks_.assign(program.column_count(), {});
  for (const PsdCoefficients& block : blocks) {
    largest_clique_ = std::max(largest_clique_, block.count());
    for (const auto& matrix : block.matrices())
      blocks_[matrix.column] = {block.first(), block.count()};
  }
}

// Such a row fills nothing, and its products cost less than one more index of that dense block.
bool KktMatrix::lies_in_block(SparseView row) const {
  const BlockOfColumn block = blocks_[row[0].index];
  return std::ssize(row) * std::ssize(row) <= block.columns &&
         std::ranges::all_of(row,
                             [&](const Entry& e) { return blocks_[e.index].first == block.first; });
}

void KktMatrix::add_row(int row) {
  const SparseView entries = program_->rows[row];
  if (entries.size() > kShortRow && !lies_in_block(entries)) return border_rows_.push_back(row);
  if (entries.size() > 1 && is_held(row, kRowIndex)) {
    ++held_;
    return border_rows_.push_back(row);
  }
  for (auto a = entries.begin(); a != entries.end(); ++a) {
    row_products_.push_back({row, a->index, a->value * a->value});
    for (auto b = entries.begin(); b != a; ++b) {
      row_products_.push_back({row, add_position(a->index, b->index), a->value * b->value});
    }
  }
}

void KktMatrix::add_cone(const LowRankBarrier& barrier, int first) {
  columns_.assign(program_->rows, first, barrier.size());
  const int count = columns_.size();
  ConeTerms cone{&barrier, first, -1, count};
  cone.entries = static_cast<int>(cone_entries_.size());
  for (int member = 0; member < barrier.size(); ++member) {
    for (const Entry& e : program_->rows[first + member]) {
      cone_entries_.push_back({member, columns_.place(e.index), e.value});
    }
  }
  cone.entries_end = static_cast<int>(cone_entries_.size());
  // A cone whose rows hold about as many entries as its clique gains nothing from the border.
  const bool fills_little =
      count <= kSmallCone || 4.0 * (cone.entries_end - cone.entries) >= 1.0 * count * count;
  if (fills_little) largest_clique_ = std::max(largest_clique_, count);
  if (fills_little && !is_held(first, kTermIndex)) {
    cone.position = static_cast<int>(pattern_.positions.size());
    for (int a = 0; a < count; ++a) {
      for (int b = a; b < count; ++b) add_position(columns_.columns()[b], columns_.columns()[a]);
    }
    if (barrier.has_diagonal()) add_gram(cone);
  } else {
    cone.border = 0;
    const int held = held_;
    const std::size_t rows = border_rows_.size();
    for (int i = 0; barrier.has_diagonal() && i < barrier.size(); ++i) add_row(first + i);
    if (fills_little) held_ = held + static_cast<int>(border_rows_.size() - rows) + barrier.terms();
  }
  cone_terms_.push_back(cone);
}

// The lower triangle of G'G by columns, where G is the cone's rows.
void KktMatrix::add_gram(ConeTerms& cone) {
  const int count = cone.columns;
  const int size = cone.barrier->size();
  const std::size_t area = static_cast<std::size_t>(count) * size;
  dense_rows_.assign(area + static_cast<std::size_t>(count) * count, 0);
  double* g = dense_rows_.data();
  double* product = g + area;
  for (int k = cone.entries; k < cone.entries_end; ++k) {
    g[cone_entries_[k].place + cone_entries_[k].member * count] = cone_entries_[k].value;
  }
  dense::multiply({count, count, size, g, count, g, count, product, count, true, false, true});
  cone.gram = static_cast<int>(gram_.size());
  for (int a = 0; a < count; ++a) {
    for (int b = a; b < count; ++b) gram_.push_back(product[b + a * count]);
  }
}

void KktMatrix::add_border_rows() {
  border_position_ = static_cast<int>(pattern_.positions.size());
  for (const int row : border_rows_) {
    const int index = pattern_.order++;
    add_position(index, index);
    for (const Entry& e : program_->rows[row]) add_position(index, e.index);
  }
}

void KktMatrix::add_border_terms(ConeTerms& cone) {
  columns_.assign(program_->rows, cone.first, cone.barrier->size());
  cone.border = order();
  cone.position = static_cast<int>(pattern_.positions.size());
  for (int term = 0; term < cone.barrier->terms(); ++term) {
    const int index = pattern_.order++;
    add_position(index, index);
    for (const int column : columns_.columns()) add_position(index, column);
  }
}

void KktMatrix::collect_keys() {
  keys_.clear();
  if (!program_->has_keys()) {
    keys_.resize(order());
    return std::iota(keys_.begin(), keys_.end(), 0);
  }
  for (const int key : program_->column_keys) keys_.push_back(index_key(key, kColumnIndex));
  for (const int row : border_rows_) keys_.push_back(index_key(program_->row_keys[row], kRowIndex));
  for (const ConeTerms& cone : cone_terms_) {
    for (int term = 0; cone.border >= 0 && term < cone.barrier->terms(); ++term)
      keys_.push_back(index_key(program_->row_keys[cone.first] + term, kTermIndex));
  }
}

bool KktMatrix::choose_sparse(StructureMemory& structure, KktPath path) {
  collect_keys();
  const auto dense_work = static_cast<double>(Panel::factor_work(order(), order()));
  return structure.prepare(pattern_, keys_, path == KktPath::Sparse ? kInfinity : dense_work,
                           sparse_);
}

void KktMatrix::set_diagonal(ConePair point) {
  const int zero_end = program_->zero_end;
  for (int i = zero_end; i < program_->linear_end; ++i) {
    diagonal_[i] = barrier_->nonnegative().weight(point.from(zero_end), i - zero_end);
  }
  for (const ConeTerms& cone : cone_terms_) {
    std::fill_n(&diagonal_[cone.first], cone.barrier->size(), cone.barrier->diagonal());
  }
  for (std::size_t k = zero_end; k < border_rows_.size(); ++k) {
    border_inverse_[k] = 1 / diagonal_[border_rows_[k]];
    diagonal_[border_rows_[k]] = 0;
  }
}

void KktMatrix::assemble_cone(const ConeTerms& cone, const int* slots, double* values) {
  const LowRankBarrier& barrier = *cone.barrier;
  const int count = cone.columns;
  const int terms = barrier.terms();
  slots += cone.position;
  // G'f for each factor f.
  for (int term = 0; term < terms; ++term) {
    double* g = &projected_[term * count];
    const double* factor = barrier.factor(term);
    for (int a = 0; a < count; ++a) g[a] = 0;
    for (int k = cone.entries; k < cone.entries_end; ++k) {
      const ConeEntry& e = cone_entries_[k];
      g[e.place] += e.value * factor[e.member];
    }
    if (cone.border < 0) continue;
    values[*slots++] = -barrier.sign(term);
    pivot_floors_[cone.border + term] =
        barrier.sign(term) > 0 ? -kGrowingPivotFloor : kShrinkingPivotFloor;
    for (int a = 0; a < count; ++a) values[*slots++] = g[a];
  }
  if (cone.border >= 0) return;
  const double* f = projected_.data();
  const double* g = f + count;
  const double* h = g + count;
  const double* gram = gram_.data() + std::max(cone.gram, 0);
  const double diagonal = barrier.diagonal();
  for (int a = 0; a < count; ++a) {
    if (cone.gram >= 0) {
      for (int b = a; b < count; ++b) {
        values[*slots++] += f[a] * f[b] + (diagonal * *gram++ - g[a] * g[b]);
      }
    } else {
      for (int b = a; b < count; ++b) values[*slots++] += f[a] * f[b] + g[a] * g[b] + h[a] * h[b];
    }
  }
}

void KktMatrix::strengthen() { strength_ = kStrongRegularization; }

void KktMatrix::regularize(double balance, const int* slots, double* values) {
  for (int j = 0; j < program_->column_count(); ++j) {
    double& entry = values[slots[j]];
    pivot_floors_[j] =
        strength_ * balance * (entry > 0 ? kColumnRegularization : kEmptyColumnRegularization);
    entry += pivot_floors_[j] + strength_ * kRelativeRegularization * entry;
  }
}

bool KktMatrix::factor(ConePair point, double balance, const Stop& stop) {
  set_diagonal(point);
  std::ranges::fill(ldl_->values(), 0.0);
  const int* slots = ldl_->slots().data();
  double* values = ldl_->values().data();
  for (const RowProduct& p : row_products_) values[slots[p.position]] += p.value * diagonal_[p.row];
  const int* slot = slots + border_position_;
  for (int k = 0; k < std::ssize(border_rows_); ++k) {
    const bool equation = k < program_->zero_end;
    const double entry =
        equation ? -strength_ * kEquationRegularization / balance : -border_inverse_[k];
    pivot_floors_[program_->column_count() + k] = equation ? entry : kGrowingPivotFloor * entry;
    values[*slot++] = entry;
    for (const Entry& e : program_->rows[border_rows_[k]]) values[*slot++] = e.value;
  }
  for (const ConeTerms& cone : cone_terms_) assemble_cone(cone, slots, values);
  for (std::size_t k = 0; k < barrier_->psd().size(); ++k) {
    if (!psd_[k].assemble(barrier_->psd()[k].barrier->weight(), slots, values, stop)) return false;
  }
  regularize(balance, slots, values);
  return ldl_->factor(pivot_floors_, stop);
}

}  // namespace loxia::conic
