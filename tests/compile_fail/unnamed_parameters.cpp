// error: parameters go by name, in braces
#include <ruin/ruin.hpp>

int main() { return ruin::lomax(1.5, 0.5).mean() > 0; }
