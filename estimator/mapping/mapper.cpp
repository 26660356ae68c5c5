#include "estimator/mapping/mapper.hpp"
