#include "estimator/vision/multiview.hpp"
