# Glass and carbon in an unsymmetric wall, so that stretching and bending are coupled.
name: Four-ply hybrid
materials:
  glass: &glass
    {E1: 40.3 GPa, E2: 6.21 GPa, G12: 3.07 GPa, nu12: 0.2, nu23: 0.4, density: 1910 kg/m^3}
  glass_2: *glass  # another name, so that four layers of solid cells are the four plies
  carbon: {E1: 126.9 GPa, E2: 11 GPa, G12: 6.6 GPa, nu12: 0.2, nu23: 0.4, density: 1610 kg/m^3}
shaft:
  length: 1.73 m
  inner_diameter: 99.568 mm
  wall:
    - {material: glass, thickness: 0.1905 mm, angle: 45}
    - {material: glass_2, thickness: 0.1905 mm, angle: -45}
    - {material: carbon, thickness: 0.635 mm, angle: 0}
    - {material: glass, thickness: 1.016 mm, angle: 90}
torque: 1000 N*m
