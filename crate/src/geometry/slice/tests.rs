use super::*;
use crate::geometry::{Point3, Vector3};

type Faces = Vec<[Point3; 3]>;

fn cuboid(low: [f64; 3], high: [f64; 3]) -> Faces {
    let corner =
        |bits: usize| Point3::from([0, 1, 2].map(|axis| if bits >> axis & 1 == 1 { high[axis] } else { low[axis] }));
    let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c].map(corner), [a, c, d].map(corner)]).collect()
}

fn cube(from: f64, to: f64) -> Faces {
    cuboid([from; 3], [to; 3])
}

fn flipped(faces: Faces) -> Faces {
    faces.into_iter().map(|[a, b, c]| [a, c, b]).collect()
}

/// A square tube as one closed body; the faces of its bore come last.
fn tube() -> Faces {
    let ring = |half: f64, z: f64| {
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| Point3::new(x * half, y * half, z))
    };
    let profile = [ring(2.0, 0.0), ring(5.0, 0.0), ring(5.0, 10.0), ring(2.0, 10.0), ring(2.0, 0.0)];
    let band = |pair: &[[Point3; 4]]| {
        let (low, high) = (pair[0], pair[1]);
        (0..4).flat_map(move |side| {
            [[low[side], low[(side + 1) % 4], high[(side + 1) % 4]], [low[side], high[(side + 1) % 4], high[side]]]
        })
    };
    profile.windows(2).flat_map(band).collect()
}

fn cut(faces: &[Faces], z: f64) -> Result<Section, Opening> {
    let mesh = Mesh::from_triangles(faces.concat());
    Slicer::new(&mesh).section(&mesh, z, 0.5)
}

#[track_caller]
fn check(faces: &[Faces], z: f64, area: f64, rings: &[usize]) {
    let section = cut(faces, z).unwrap();
    assert!((region::area(&section.regions) - area).abs() < 1e-4, "area {}", region::area(&section.regions));
    let mut found: Vec<usize> = section.regions.iter().map(|region| region.rings.len()).collect();
    found.sort_unstable();
    assert_eq!(found, rings);
}

#[test]
fn a_face_in_the_plane_gives_the_section_above_it() {
    let steps = [cuboid([0.0; 3], [10.0, 10.0, 5.0]), cuboid([0.0, 0.0, 5.0], [4.0, 10.0, 8.0])];
    check(&steps, 0.0, 100.0, &[1]);
    check(&steps, 5.0, 40.0, &[1]);
    check(&steps, 8.0, 0.0, &[]);
}

#[test]
fn vertices_in_the_plane() {
    let axes = [Vector3::x(), Vector3::y(), -Vector3::x(), -Vector3::y()].map(Point3::from);
    let side = |index: usize| {
        [
            [axes[index], axes[(index + 1) % 4], Vector3::z().into()],
            [axes[(index + 1) % 4], axes[index], (-Vector3::z()).into()],
        ]
    };
    let octahedron = [(0..4).flat_map(side).collect()];
    check(&octahedron, 0.0, 2.0, &[1]);
    check(&octahedron, 0.5, 0.5, &[1]);
    check(&octahedron, -1.0, 0.0, &[]);
}

#[test]
fn flipped_faces_change_nothing() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..50 {
        let faces = tube().into_iter().map(|[a, b, c]| if random.bool() { [a, c, b] } else { [a, b, c] }).collect();
        check(&[faces], 3.0, 84.0, &[2]);
    }
    check(&[flipped(tube())], 3.0, 84.0, &[2]);
    check(&[tube()[..24].to_vec(), flipped(tube()[24..].to_vec())], 3.0, 84.0, &[2]);
}

#[test]
fn overlapping_bodies_unite() {
    check(&[cube(0.0, 10.0), cube(5.0, 15.0)], 7.0, 175.0, &[1]);
    check(&[cube(0.0, 10.0), flipped(cube(5.0, 15.0))], 7.0, 175.0, &[1]);
    check(&[cube(0.0, 10.0), cube(2.0, 8.0)], 5.0, 100.0, &[1]);
    check(&[cube(0.0, 10.0), cuboid([10.0, 0.0, 0.0], [20.0, 10.0, 10.0])], 5.0, 200.0, &[1]);
    check(&[tube(), cuboid([-3.0, -3.0, 1.0], [0.0, 3.0, 9.0])], 5.0, 92.0, &[2]);
}

#[test]
fn repeated_faces_count_once() {
    check(&[tube(), tube()], 5.0, 84.0, &[2]);
    check(&[tube(), flipped(tube())], 5.0, 84.0, &[2]);
    check(&[tube(), tube()[8..10].to_vec()], 5.0, 84.0, &[2]);
}

#[test]
fn cavities_and_islands_nest() {
    let nested = [cube(0.0, 10.0), flipped(cube(1.0, 9.0)), cube(3.0, 7.0), flipped(cube(4.0, 6.0))];
    check(&nested, 5.0, 100.0 - 64.0 + 16.0 - 4.0, &[2, 2]);
    check(&[cube(0.0, 10.0), flipped(cuboid([2.0, 3.0, 0.0], [6.0, 8.0, 10.0]))], 5.0, 80.0, &[2]);
    check(&nested.map(flipped), 5.0, 48.0, &[2, 2]);
    check(&[tube(), cuboid([-1.0, -1.0, 0.0], [1.0, 1.0, 10.0])], 5.0, 88.0, &[1, 2]);
}

#[test]
fn small_gaps_are_bridged_and_wide_ones_located() {
    let with_wall_out_by = |distance: f64| {
        let mut faces = cube(0.0, 10.0);
        faces[10..].iter_mut().flatten().for_each(|corner| corner.x += distance);
        [faces]
    };
    check(&with_wall_out_by(0.2), 5.0, 102.0, &[1]);
    let bridged = cut(&with_wall_out_by(0.2), 5.0).unwrap().bridged;
    assert!(bridged.len() == 2 && bridged.iter().all(|gap| (gap.width - 0.2).abs() < 1e-9));
    let opening = cut(&with_wall_out_by(2.0), 5.0).unwrap_err();
    assert!((opening.width - 2.0).abs() < 1e-9 && opening.place.x >= 10.0);
}
