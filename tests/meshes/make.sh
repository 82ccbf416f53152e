#!/usr/bin/env bash
# Remakes the meshes in this folder with Gmsh.
set -euo pipefail
cd "$(dirname "$0")"
mesh() { gmsh -v 2 "$@"; }

for version in 41 22; do
    mesh -2 ring.geo -order 2 -format "msh$version" -o "ring_$version.msh"
    mesh -2 ring.geo -order 2 -format "msh$version" -bin -o "ring_${version}_binary.msh"
    mesh -2 periodic.geo -format "msh$version" -o "periodic_$version.msh"
done
mesh -2 periodic.geo -bin -o periodic_41_binary.msh
mesh -2 ring.geo -order 4 -o ring_quartic.msh
mesh -2 ring.geo -order 2 -string 'Mesh.SecondOrderIncomplete = 1;' -o ring_incomplete.msh
mesh -2 ring.geo -setnumber quadrilaterals 0 -o triangles.msh
mesh -2 plate.geo
mesh -3 periodic_cube.geo
mesh -3 ball.geo -order 2 -o ball.msh
mesh -3 ball.geo -order 3 -format msh22 -bin -o ball_cubic.msh
mesh -3 ball.geo -setnumber subdivision 0 -o tetrahedra.msh
mesh -2 bent.geo -order 3
mesh -3 bent.geo -order 2 -setnumber solid 1 -o bent_solid.msh
mesh -2 stair.geo
mesh -3 brick.geo -string 'Mesh.ScalingFactor = 0.01;' -setnumber named 0 -o brick_scaled_41.msh
mesh -3 brick.geo -string 'Mesh.ScalingFactor = 0.01;' -format msh22 -o brick_scaled_22.msh
mesh -2 ring.geo -setnumber quadrilaterals 0 -order 3 -format msh22 -o triangles_cubic.msh
mesh -2 ring.geo -string 'Mesh.RecombinationAlgorithm = 0;' -order 5 -bin -o mixed_quintic.msh
mesh -2 periodic.geo -setnumber quadrilaterals 0 -o periodic_triangles.msh
mesh -3 periodic_cube.geo -setnumber hexahedra 0 -o periodic_tetrahedra.msh
mesh -3 ball.geo -setnumber subdivision 0 -order 4 -bin -o tetrahedra_quartic.msh
mesh -3 solid.geo -order 2 -string 'Mesh.SecondOrderIncomplete = 1;' -o prisms_incomplete.msh
mesh -3 solid.geo -setnumber capped 1 -order 5 -bin -o prisms_quintic.msh
mesh -3 solid.geo -setnumber pyramids 1 -o pyramids.msh
mesh -2 below_axis.geo
mesh -3 solid.geo -setnumber capped 1 -o prisms.msh
