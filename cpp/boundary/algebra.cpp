// The t-product algebra. ts/algebra/ makes the jobs.
#include "algebra/tubal.h"
#include "boundary/job.h"
#include "kernels/multiply.h"

namespace dtnn {
namespace {

Tensor readTensor(const char* name, const char* shapeName) {
  const Shape shape = job::shape(shapeName);
  return {shape.rows, shape.cols, job::matrix<double>(name, shape.pixels(), shape.depth)};
}

Tensor first() { return readTensor("a", "aShape"); }
Tensor second() { return readTensor("b", "bShape"); }

TubalAlgebra readAlgebra() {
  const Index depth = job::integer("depth");
  if (job::has("matrix")) return TubalAlgebra::ofMatrix(job::matrix<double>("matrix", depth, depth));
  return job::flag("cosine") ? TubalAlgebra::cosine(depth) : TubalAlgebra::fourier(depth);
}

}  // namespace

// The split is the product of the lengths before the axis, its own length, and the product of those after it.
DTNN_TASK(modeProduct) {
  const Tensor a = readTensor("a", "split");
  const Matrix<double> matrix = job::matrix<double>("b", job::length("b") / a.cols, a.cols);
  const Index after = a.slices.cols();
  Matrix<double> result(a.rows * matrix.rows(), after);
  if (a.rows == 1) {
    multiply(result, matrix, a.slices);
  } else {
    for (Index k = 0; k < after; ++k) {
      multiply(reshaped(result.col(k), a.rows, matrix.rows()), reshaped(a.slices.col(k), a.rows, a.cols),
               matrix.transpose());
    }
  }
  job::output("result", result);
}

DTNN_TASK(faceProduct) { job::output("result", faceProduct(first(), second()).slices); }

DTNN_TASK(tProduct) { job::output("result", readAlgebra().product(first(), second()).slices); }

DTNN_TASK(unitTube) { job::output("result", readAlgebra().unitTube()); }

DTNN_TASK(tSvd) {
  const TensorSvd parts = readAlgebra().svd(first(), job::integer("vectors"));
  job::output("left", parts.left.slices);
  job::output("diagonal", parts.diagonal);
  job::output("right", parts.right.slices);
  job::output("values", parts.values);
}

DTNN_TASK(proximal) { job::output("result", readAlgebra().proximal(first(), job::number("weight")).slices); }

}  // namespace dtnn
