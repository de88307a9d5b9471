#include "texture/canvas.h"

namespace dtnn::texture {
namespace {

// A coarse pixel is known if this share of what it covers is.
constexpr float kLeastKnown = 0.6F;

void measureTextures(Canvas& canvas, Index channels) {
  const Index step = canvas.step;
  const Index first = canvas.at(0, 0);
  const Index neighbours[4] = {1, step, step + 1, step - 1};
  Packs changes(canvas.size);
  for (Index p = first; p < canvas.size - first; ++p) {
    if (canvas.states[p] != kKnown) continue;
    float change[4] = {};
    for (Index n = 0; n < 4; ++n) {
      const Index q = canvas.states[p + neighbours[n]] == kKnown ? p + neighbours[n] : p - neighbours[n];
      if (canvas.states[q] == kKnown) change[n] = simd::total(simd::magnitude(canvas.colours[p] - canvas.colours[q]));
    }
    changes.set(p, simd::load(change));
  }
  for (Index p = first; p < canvas.size - first; ++p) {
    if (canvas.states[p] != kKnown) continue;
    Pack sum{};
    Index count = 0;
    for (Index column = p - step; column <= p + step; column += step) {
      for (Index q = column - 1; q <= column + 1; ++q) {
        sum += changes[q];
        count += static_cast<Index>(canvas.states[q] == kKnown);
      }
    }
    canvas.textures.set(p, sum / static_cast<float>(count * channels));
  }
}

}  // namespace

std::vector<Index> stepsTo(const Canvas& canvas, State state, bool is) {
  std::vector<Index> steps(canvas.size, canvas.size);
  for (Index p = 0; p < canvas.size; ++p) {
    if ((canvas.states[p] == state) == is) steps[p] = 0;
  }
  for (const Index way : {1, -1}) {
    const Index back = way * canvas.step;
    for (Index n = canvas.step + 1; n < canvas.size; ++n) {
      const Index p = way > 0 ? n : canvas.size - 1 - n;
      const Index before = std::min(std::min(steps[p - back - 1], steps[p - back]), steps[p - back + 1]);
      steps[p] = std::min(steps[p], 1 + std::min(before, steps[p - way]));
    }
  }
  return steps;
}

void Canvas::survey() {
  depths = stepsTo(*this, kKnown, true);
  const std::vector<Index> clearances = stepsTo(*this, kKnown, false);
  for (Index p = 0; p < size; ++p) {
    if (clearances[p] > kRadius) sources.push_back(p);
    if (states[p] != kHole) continue;
    holes.push_back(p);
    depth = std::max(depth, depths[p]);
  }
}

Canvas canvasOf(const Matrix<float>& picture, const Matrix<float>& states) {
  Canvas canvas{states.rows(), states.cols()};
  for (Index j = 0; j < canvas.cols; ++j) {
    for (Index i = 0; i < canvas.rows; ++i) {
      const Index p = canvas.at(i, j);
      canvas.states[p] = static_cast<Index>(states(i, j));
      if (canvas.states[p] != kKnown) continue;
      float colour[4] = {};
      for (Index c = 0; c < picture.cols(); ++c) colour[c] = picture(i + j * canvas.rows, c);
      canvas.colours.set(p, simd::load(colour));
    }
  }
  measureTextures(canvas, picture.cols());
  canvas.survey();
  return canvas;
}

Canvas halved(const Canvas& fine) {
  constexpr float kTaps[4] = {0.125F, 0.375F, 0.375F, 0.125F};
  Canvas canvas{(fine.rows + 1) / 2, (fine.cols + 1) / 2};
  for (Index j = 0; j < canvas.cols; ++j) {
    for (Index i = 0; i < canvas.rows; ++i) {
      Pack colour{};
      Pack texture{};
      float shares[3] = {};
      for (Index n = 0; n < 16; ++n) {
        const Index q = fine.at(2 * i - 1 + n % 4, 2 * j - 1 + n / 4);
        const float weight = kTaps[n % 4] * kTaps[n / 4];
        shares[fine.states[q]] += weight;
        colour += weight * fine.colours[q];
        texture += weight * fine.textures[q];
      }
      const Index p = canvas.at(i, j);
      if (shares[kKnown] < kLeastKnown) {
        if (shares[kHole] > 0) canvas.states[p] = kHole;
        continue;
      }
      canvas.states[p] = kKnown;
      canvas.colours.set(p, colour / shares[kKnown]);
      canvas.textures.set(p, texture / shares[kKnown]);
    }
  }
  canvas.survey();
  return canvas;
}

void relax(const Canvas& canvas, Packs& field, const Packs* pulls, float stiffness, Index sweeps) {
  constexpr float kOverRelaxation = 1.6F;
  for (; sweeps > 0; --sweeps) {
    for (const Index p : canvas.holes) {
      Pack sum = pulls == nullptr ? Pack{} : (*pulls)[p];
      float weight = stiffness;
      for (const Index q : {p - 1, p + 1, p - canvas.step, p + canvas.step}) {
        sum += field[q];
        weight += static_cast<float>(canvas.states[q] != kIgnored);
      }
      if (weight > 0) field.set(p, field[p] + kOverRelaxation * (sum / weight - field[p]));
    }
  }
}

void fillSmoothly(Canvas& canvas) {
  for (Packs* const field : {&canvas.colours, &canvas.textures}) {
    Pack sum{};
    float known = 1e-9F;
    for (Index p = 0; p < canvas.size; ++p) {
      if (canvas.states[p] != kKnown) continue;
      sum += (*field)[p];
      ++known;
    }
    for (const Index p : canvas.holes) field->set(p, sum / known);
    relax(canvas, *field, nullptr, 0, 8 * std::min<Index>(canvas.depth, 32));
  }
}

}  // namespace dtnn::texture
