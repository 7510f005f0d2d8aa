#pragma once

#include <string_view>

// One small file in each format. Tests refer to their line numbers.
namespace loxia::test {

inline constexpr std::string_view kCbfSample = R"(# A sample
VER
3
OBJSENSE
MAX
VAR
3 2
L+ 2
F 1
INT
1
1
CON
4 2
L- 1
Q 3
OBJACOORD
2
0 1.5
1 1000
OBJBCOORD
-2
ACOORD
4
0 1 2
0 0 1
2 0 1
3 2 -1
BCOORD
2
0 -7
1 2.5
)";

inline constexpr std::string_view kMpsSample = R"(* A sample
NAME          sample
ROWS
 N  cost
 L  cap
 G  need
COLUMNS
    x         cost      1.5            cap       1
    x         need      1
    M1        'MARKER'                 'INTORG'
    y         cost      1000           cap       2
    M2        'MARKER'                 'INTEND'
RHS
    rhs       cap       7              cost      2
BOUNDS
 UP bnd       y         4
ENDATA
)";

inline constexpr std::string_view kSdpaSample = R"(" A sample
2 = variables
2 = blocks
{2, -1}
1.5 1000
0 1 1 1 -1
1 1 1 2 3 * both positions
2 1 2 2 1
0 2 1 1 -7
1 2 1 1 -1
*INTEGER
*2
)";

}  // namespace loxia::test
