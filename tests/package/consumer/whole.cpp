// With the library in two translation units, a definition that lacks `inline` fails to link.
#include <ruin/ruin.hpp>
