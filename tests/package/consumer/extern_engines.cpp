// The other way to leave the engines to another file.
#include <ruin/extern_engines.hpp>

#include "compiled.cpp"
