// Realistic fills of grids: ts/methods/auto/grid/draw/.
#include "boundary/block.h"
#include "texture/carry.h"
#include "texture/errors.h"
#include "texture/synthesis.h"

namespace dtnn {

// A picture, or the frames of a clip. `states` has the `texture::State` of each pixel of each frame.
DTNN_TASK(drawTexture) {
  const Shape block = job::shape();
  const Shape shape{block.rows, block.cols, block.depth / job::integer("channels")};
  Random random(job::seed());
  Matrix<float> estimate = job::start();
  if (shape.depth == 1) {
    texture::synthesise(estimate, job::matrix<float>("states", shape.rows, shape.cols), random);
  } else {
    const Matrix<float> states = job::matrix<float>("states", shape.pixels(), shape.depth);
    texture::drawClip(estimate, shape, states, {job::flag("goesOn"), job::flag("followsMotion")}, random);
  }
  job::output("estimate", estimate);
}

DTNN_TASK(drawErrors) {
  Random random(job::seed());
  texture::Expectation fill{job::shape(), job::integer("channels"), job::start(), job::entries("gaps"),
                            job::entries("variances")};
  job::output("errors", texture::drawErrors(std::move(fill), random));
}

}  // namespace dtnn
