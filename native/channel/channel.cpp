#include "channel/channel.hpp"

#include "channel/random_points.hpp"
#include "channel/ziggurat.hpp"

namespace barneswall {

void draw_words(const Trials& trials, uint64_t* words) {
  for (size_t row = 0; row < trials.count; row++) {
    SplitMix random(trials.key, trials.first + row);
    for (size_t i = 0; i < trials.width; i++) *words++ = random();
  }
}

void draw_points(const Trials& trials, bool rotated, double scale, double* points) {
  RandomPoints random_points(trials.width, rotated);
  for (size_t row = 0; row < trials.count; row++) {
    const int8_t* point = random_points(trials.key, trials.first + row);
    for (size_t i = 0; i < trials.width; i++) *points++ = point[i] * scale;
  }
}

void add_noise(const Trials& trials, double deviation, const double* sent, double* received) {
  const Ziggurat& normal = standard_normal();
  for (size_t row = 0; row < trials.count; row++) {
    SplitMix random(trials.key, trials.first + row);
    for (size_t i = 0; i < trials.width; i++) *received++ = *sent++ + deviation * normal(random);
  }
}

}  // namespace barneswall
