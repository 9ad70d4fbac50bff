use super::blur::{Blur, COARSE, FINE, Kernel, SIGMA};
use super::footprint::Footprint;
use super::layer::trail;
use super::*;
use crate::geometry::{self, Grid, Point2, Point3, Region, Vector2, Vector3};
use crate::model::process::{Process, ProcessSettings};
use crate::{Move, Role};

fn process() -> Process {
    ProcessSettings { spacing: 2.0, layer_height: Some(0.5), speed: 10.0, ..Default::default() }
        .resolve(&mut Vec::new())
        .unwrap()
}

fn line(from: [f64; 2], to: [f64; 2], speed: f64) -> [Move; 2] {
    [(from, Role::Travel), (to, Role::Fill)].map(|([x, y], role)| Move {
        layer: 0,
        region: 0,
        role,
        position: [x, y, 0.0],
        axis: [0.0, 0.0, 1.0],
        speed,
        power: 1.0,
    })
}

/// The height that the moves add at each node, averaged over a square of side `window`.
fn deposit(moves: &[Move], process: &Process, nodes: &Grid, window: f64) -> Grid {
    Footprint::new(process.width, window, nodes.pitch).spread(trail(moves, process, nodes))
}

fn nodes(pitch: f64) -> Grid {
    Grid::covering([Point2::new(-8.0, -8.0), Point2::new(8.0, 8.0)], pitch, 0.0)
}

#[test]
fn a_straight_bead_is_a_parabola_at_any_angle() {
    // A = 2 × 0.5 mm² at half speed is 2 mm²; on a width of 3 mm the peak is 1.5 A / w = 1 mm.
    for heading in [Vector2::new(1.0, 0.0), Vector2::new(0.6, 0.8)] {
        let field = deposit(&line((-5.0 * heading).into(), (5.0 * heading).into(), 5.0), &process(), &nodes(0.05), 0.0);
        for offset in [0.0, 0.4, 0.9, 1.3, 1.8] {
            let expected = (1.0 - offset * offset / 2.25f64).max(0.0);
            let found = field.sample((geometry::planar::left_of(heading) * offset).into());
            assert!((found - expected).abs() < 0.005, "{found} at {offset}");
        }
    }
}

#[test]
fn a_bead_gets_the_metal_of_the_time_that_the_machine_takes() {
    // 10 mm³/s, for L / v + v / a.
    let (moves, process) = (line([0.0, 0.0], [30.0, 40.0], 8.0), process());
    let expected = 10.0 * (50.0 / 8.0 + 8.0 / process.motion.acceleration);
    assert!((volume(&moves, &process) - expected).abs() < 1e-9);
}

#[test]
fn volume_is_conserved_on_any_grid() {
    let moves = [line([-3.0, -2.0], [4.0, 1.0], 7.0), line([0.3, 4.0], [0.1, -4.0], 16.0)].concat();
    let expected = 58f64.sqrt() * 10.0 / 7.0 + 64.04f64.sqrt() * 10.0 / 16.0;
    for (pitch, window) in [(0.1, 0.0), (0.37, 2.0), (1.0, 0.5)] {
        let field = deposit(&moves, &process(), &nodes(pitch), window);
        assert!(
            (field.values.iter().sum::<f64>() * pitch * pitch / expected - 1.0).abs() < 4.0 * f64::from(f32::EPSILON)
        );
    }
}

#[test]
fn even_beads_make_a_nominal_layer_and_a_missing_one_a_groove() {
    let square =
        [Region { rings: vec![[[0.0, 0.0], [30.0, 0.0], [30.0, 20.0], [0.0, 20.0]].map(Point2::from).to_vec()] }];
    let hatch = |skipped: i32| -> Vec<Move> {
        (0..10)
            .filter(|&row| row != skipped)
            .flat_map(|row| line([0.0, f64::from(2 * row + 1)], [30.0, f64::from(2 * row + 1)], 10.0))
            .collect()
    };
    let even = thickness(&hatch(-1), &square, &process());
    assert!(even.points().filter(|node| (3.0..17.0).contains(&node.y)).all(|node| (node.z - 1.0).abs() < 0.01));
    assert!((even.points().count() as f64 * even.pitch.product() / 600.0 - 1.0).abs() < 0.03);
    // Within a spacing of the missing bead's line, its neighbours leave 1 - (3t - t³) / 2 at t = d / w.
    let groove = thickness(&hatch(4), &square, &process()).sample(Point2::new(15.0, 9.0));
    assert!((groove - 4.0 / 27.0).abs() < 0.04, "{groove}");
}

/// Checks a blurred point, its gradient and a blurred square against their closed forms.
fn assert_gaussian<const TAPS: usize, const VECTORS: usize>(kernel: &'static Kernel<TAPS, VECTORS>, tolerance: f64) {
    let bell = |offset: Vector2, variance: f64| {
        libm::exp(-offset.norm_squared() / (2.0 * variance)) / (std::f64::consts::TAU * variance)
    };
    let (mut blur, point) = (Blur::new(kernel, [Point2::origin(), Point2::new(8.0, 8.0)]), Point2::new(4.13, 3.71));
    let blank = blur.clone();
    blur.add(&[(blur.locate(point), kernel.pitch.powi(-2) as f32)]);
    assert!(blur.grid().points().all(|node| (node.z - bell(node.xy() - point, SIGMA * SIGMA)).abs() < tolerance));

    // Reading blurs again, which doubles the variance.
    let (offset, variance) = (Vector2::new(0.45, -0.3), 2.0 * SIGMA * SIGMA);
    let (value, gradient) = blur.read(blur.locate(point + offset));
    assert!((value - bell(offset, variance)).abs() < tolerance);
    assert!((gradient + offset / variance * bell(offset, variance)).norm() < tolerance);

    let within = |at: f64| [at, 8.0 - at].map(|inset| libm::erf(inset / SIGMA / 2f64.sqrt())).iter().sum::<f64>() / 2.0;
    let corners = [[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]].map(Point2::from);
    for parts in [1, 37, 400] {
        let side = |[start, end]: [Point2; 2]| {
            (0..parts).map(move |part| start.lerp(&end, f64::from(part) / f64::from(parts)))
        };
        let ring = geometry::planar::edges(&corners).flat_map(side).collect();
        let cover = blank.clone().covered(&[Region { rings: vec![ring] }]).grid();
        assert!(cover.points().all(|node| (node.z - within(node.x) * within(node.y)).abs() < 2.0 * tolerance));
    }
}

#[test]
fn both_blurs_are_the_same_gaussian() {
    assert_gaussian(&COARSE, 0.008);
    assert_gaussian(&FINE, 0.003);
}

#[test]
fn the_gaussian_stands_in_for_the_footprint() {
    // A parabola's variance is w² / 20, and that of the window s² / 12.
    let process = Process { width: 2.0 * (20.0 * (SIGMA * SIGMA - 1.0 / 12.0)).sqrt(), ..process() };
    let flat = deposit(&line([-5.0, 0.0], [5.0, 0.0], 8.0), &process, &nodes(0.05), process.spacing);
    let ends = |step: i32| [step, step + 1].map(|end| Point3::new(f64::from(end) / 2.0, 0.0, 0.0));
    let pieces: Vec<Piece> = (-10..10).map(|step| Piece { ends: ends(step), axis: Vector3::z(), speed: 8.0 }).collect();
    let across = [0.0, 0.6, 1.2, 1.7, 2.0, 3.0].map(|offset| Point3::new(0.0, offset, 0.0));
    for (point, (thickness, covered)) in across.iter().zip(coat(&pieces, &across, &[Vector3::z(); 6], &process)) {
        assert!((thickness - flat.sample(point.xy()) / process.layer_height).abs() < 0.08, "{thickness} at {point}");
        assert_eq!(covered, point.y < process.width / 2.0);
    }
    assert_eq!(coat(&pieces, &across[..1], &[-Vector3::z()], &process), [(0.0, false)]);
}
