#pragma once

#include <ruin/models/renewal_model.hpp>
