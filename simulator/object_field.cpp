#include "simulator/object_field.hpp"

#include "common/input_error.hpp"
#include "simulator/random.hpp"

namespace reckon {

ObjectField::ObjectField(const Scenario& scenario, const Scene& scene) {
  constexpr std::size_t kTriesPerObject = 1000;
  const ObjectsPlan& plan = scenario.objects;
  const Area area = plan.area.value_or(scenario.path.area());
  const std::size_t count = plan.scattered_over(area);
  if (count > 0) cell_m_ = std::max(1.0, std::sqrt(area.size_m.prod() / static_cast<double>(count)));
  for (const ListedObject& object : plan.listed) add(object, plan.height_per_size, scene);

  Dice dice = Random(scenario.seed, ".objects").dice();
  std::vector<std::size_t> neighbours;
  for (std::size_t tries = 0; objects_.size() < plan.listed.size() + count; ++tries) {
    if (tries == kTriesPerObject * count) {
      throw InputError("the scenario's objects do not fit on their area; lower their number or spacing_m");
    }
    const Vec2 place =
        area.centre_m + area.size_m.cwiseProduct(Vec2{dice.between(-0.5, 0.5), dice.between(-0.5, 0.5)});
    find_near(place, plan.spacing_m, neighbours);
    if (neighbours.empty())
      add({place, dice.between(plan.size_m[0], plan.size_m[1])}, plan.height_per_size, scene);
  }
}

void ObjectField::add(const ListedObject& object, double height_per_size, const Scene& scene) {
  const Vec2& place = object.north_east_m;
  const double height_m = height_per_size * object.size_m;
  const double depth_m = object.depth_m ? *object.depth_m : scene.seabed_depth_m(place) - height_m / 2;
  cells_[key_of(cell_of(place.x()), cell_of(place.y()))].push_back(objects_.size());
  objects_.push_back({Vec3(place.x(), place.y(), depth_m), object.size_m, height_m});
}

void ObjectField::find_near(const Vec2& north_east_m, double radius_m,
                            std::vector<std::size_t>& found) const {
  found.clear();
  const auto consider = [&](std::size_t k) {
    if ((objects_[k].position_m.head<2>() - north_east_m).squaredNorm() <= square(radius_m))
      found.push_back(k);
  };
  if (square(2 * radius_m / cell_m_ + 1) > static_cast<double>(objects_.size())) {
    for (std::size_t k = 0; k < objects_.size(); ++k) consider(k);
    return;
  }
  const Vec2 low = north_east_m.array() - radius_m;
  const Vec2 high = north_east_m.array() + radius_m;
  for (std::int64_t row = cell_of(low.x()); row <= cell_of(high.x()); ++row) {
    for (std::int64_t column = cell_of(low.y()); column <= cell_of(high.y()); ++column) {
      const auto cell = cells_.find(key_of(row, column));
      if (cell != cells_.end()) std::ranges::for_each(cell->second, consider);
    }
  }
  std::ranges::sort(found);
}

}  // namespace reckon
