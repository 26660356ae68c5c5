#include "estimator/window/adjuster.hpp"
