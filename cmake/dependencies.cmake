# Keep in step with ruin-config.cmake, which finds the same packages for an installed copy.
find_package(Boost 1.74 CONFIG REQUIRED)
# No version: Eigen's version file would then refuse every later major release.
find_package(Eigen3 CONFIG REQUIRED)
find_package(Threads REQUIRED)
