// One simulation shared out over MPI ranks, beside the same one run alone:  mpirun -n 3 ./ranks
#include <cstdio>
#include <cstdlib>
#include <ruin/laws/lomax.hpp>
#include <ruin/models/renewal_model.hpp>
#include <ruin/mpi.hpp>

int main(int argc, char** argv) {
  int threading = 0, rank = 0, ranks = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  const auto book = ruin::renewal_model(ruin::lomax({.shape = 1.5, .scale = 0.5}), ruin::poisson_process({.rate = 10}),
                                        {.premium = 12, .interest = 0.05});
  const ruin::simulation method{.paths = 10'001, .seed = 1, .threads = 1};
  const auto shared = ruin::mpi::probability(MPI_COMM_WORLD, book, 300, ruin::within(10.0), method);
  const auto alone = ruin::probability(book, 300, ruin::within(10.0), method);
  if (rank == 0) std::printf("%d ranks: %.17g\nalone:   %.17g\n", ranks, shared.value, alone.value);

  MPI_Finalize();
  const bool same =
      shared.value == alone.value && shared.standard_error == alone.standard_error && shared.paths == alone.paths;
  return same ? EXIT_SUCCESS : EXIT_FAILURE;
}
