//! A turntable camera with Z up.
//!
//! In perspective the eye always faces the scene's middle from one distance. Panning and zooming move the picture,
//! as a shift lens would, so the eye never enters the part and one pose serves both projections.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::{Matrix4, Point3, Vector2, Vector3};

const RADIANS_PER_PIXEL: f64 = 0.007;
/// The eye's distance in perspective, in radii of the scene.
const EYE_DISTANCE: f64 = 4.0;

pub struct Camera {
    pub target: Point3<f64>,
    pub bounds: [Point3<f64>; 2],
    /// How far from the middle of the bounds something lies that is drawn but not fitted, such as the nozzle.
    pub reach: f64,
    /// In CSS pixels.
    pub size: Vector2<f64>,
    pub perspective: bool,
    bearing: f64,
    elevation: f64,
    /// The length that the view's shorter side spans.
    span: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            target: Point3::origin(),
            bounds: [Point3::origin(), Point3::new(1.0, 1.0, 1.0)],
            reach: 0.0,
            size: Vector2::repeat(1.0),
            perspective: false,
            bearing: 0.0,
            elevation: 0.0,
            span: 1.0,
        }
    }
}

/// The eight corners of a box.
pub fn corners(sides: [Point3<f64>; 2]) -> [Point3<f64>; 8] {
    std::array::from_fn(|corner| Point3::from([0, 1, 2].map(|axis| sides[corner >> axis & 1][axis])))
}

impl Camera {
    /// Right, up, and toward the eye.
    pub fn axes(&self) -> [Vector3<f64>; 3] {
        let ((sine, cosine), (rise, level)) = (libm::sincos(self.bearing), libm::sincos(self.elevation));
        let (right, back) = (Vector3::new(cosine, sine, 0.0), Vector3::new(sine * level, -cosine * level, rise));
        [right, back.cross(&right), back]
    }

    /// The length that one CSS pixel spans, at the depth of the scene's middle.
    pub fn pixel(&self) -> f64 {
        self.span / self.size.min()
    }

    pub fn radius(&self) -> f64 {
        ((self.bounds[1] - self.bounds[0]).norm() / 2.0).max(1e-6)
    }

    pub fn middle(&self) -> Point3<f64> {
        nalgebra::center(&self.bounds[0], &self.bounds[1])
    }

    /// Half the depth that is drawn. The grid, travel moves and context reach past the bounds.
    fn depth(&self) -> f64 {
        (8.0 * self.radius()).max(1.1 * self.reach)
    }

    /// One over the eye's distance.
    fn convergence(&self) -> f64 {
        f64::from(self.perspective) / (EYE_DISTANCE * self.radius())
    }

    /// A place's distance from the eye, over the middle's.
    fn remoteness(&self, place: Point3<f64>, back: Vector3<f64>) -> f64 {
        (1.0 - self.convergence() * back.dot(&(place - self.middle()))).max(0.1)
    }

    /// Gives where a place is seen, right of and above the scene's middle, in mm at that middle's depth.
    pub fn flattener(&self) -> impl Fn(Point3<f64>) -> Vector2<f64> {
        let ([right, up, back], middle) = (self.axes(), self.middle());
        move |place| {
            Vector2::new(right.dot(&(place - middle)), up.dot(&(place - middle))) / self.remoteness(place, back)
        }
    }

    pub fn matrix(&self) -> Matrix4<f64> {
        let [right, up, back] = self.axes();
        let row = |axis: Vector3<f64>, shift: f64| axis.push(shift - axis.dot(&self.middle().coords)).transpose();
        let (w, centre) = (row(-back * self.convergence(), 1.0), self.flattener()(self.target));
        Matrix4::from_rows(&[
            (row(right, 0.0) - w * centre.x) * 2.0 / (self.pixel() * self.size.x),
            (row(up, 0.0) - w * centre.y) * 2.0 / (self.pixel() * self.size.y),
            (w - row(back, 0.0) / self.depth()) / 2.0,
            w,
        ])
    }

    /// The shader's `Frame`, for nodes measured from `origin`.
    pub fn uniform(&self, origin: Vector3<f64>) -> Vec<f32> {
        let matrix = self.matrix() * Matrix4::new_translation(&origin);
        let axes = self.axes().into_iter().flat_map(|axis| [axis.x, axis.y, axis.z, 0.0]);
        let view = [self.size.x, self.size.y, self.pixel(), 0.5 / self.depth()];
        matrix.iter().copied().chain(axes).chain(view).map(|number| number as f32).collect()
    }

    /// The ray through a pixel, from in front of everything.
    pub fn ray(&self, x: f64, y: f64) -> (Point3<f64>, Vector3<f64>) {
        let [right, up, back] = self.axes();
        let flat = self.flattener()(self.target) + self.offset(x, y);
        let across = right * flat.x + up * flat.y;
        let (inward, lead) = (across * self.convergence() - back, 1.0 / (1.0 / self.depth() + self.convergence()));
        (self.middle() + across - inward * lead, inward.normalize())
    }

    /// From the view's centre to a pixel, as `flattener` measures.
    fn offset(&self, x: f64, y: f64) -> Vector2<f64> {
        Vector2::new(x - self.size.x / 2.0, self.size.y / 2.0 - y) * self.pixel()
    }

    /// Aims at what `flattener` puts here, at the depth of `level`.
    fn aim(&mut self, flat: Vector2<f64>, level: Point3<f64>) {
        let [right, up, back] = self.axes();
        let across = (right * flat.x + up * flat.y) * self.remoteness(level, back);
        self.target = self.middle() + across + back * back.dot(&(level - self.middle()));
    }

    /// Aims at what `flattener` puts here, with this length in each pixel.
    pub fn frame(&mut self, flat: Vector2<f64>, pixel: f64) {
        self.aim(flat, self.middle());
        self.set_span(pixel * self.size.min());
    }

    /// Moves the target to a place's depth. The picture stays, and close views then turn about that depth.
    pub fn focus(&mut self, place: Point3<f64>) {
        let flat = self.flattener()(self.target);
        self.aim(flat, place);
    }

    /// The target, the bearing and the elevation in degrees, and the span.
    pub fn pose(&self) -> [f64; 6] {
        let [x, y, z] = self.target.into();
        [x, y, z, self.bearing.to_degrees(), self.elevation.to_degrees(), self.span]
    }

    pub fn set_span(&mut self, span: f64) {
        self.span = span.clamp(self.radius() * 1e-3, self.radius() * 50.0);
    }

    pub fn look(&mut self, bearing: f64, elevation: f64) {
        self.bearing = (bearing + PI).rem_euclid(TAU) - PI;
        self.elevation = elevation.clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    /// Turns about the scene's middle while most of the scene is in view, and closer in about the target.
    pub fn orbit(&mut self, right: f64, down: f64) {
        let flat = self.flattener()(self.target);
        self.look(self.bearing - right * RADIANS_PER_PIXEL, self.elevation + down * RADIANS_PER_PIXEL);
        if self.span > self.radius() && flat.norm() < self.span / 2.0 {
            self.aim(flat, self.middle());
        }
    }

    pub fn pan(&mut self, right: f64, down: f64) {
        let flat = self.flattener()(self.target) - Vector2::new(right, -down) * self.pixel();
        self.aim(flat, self.target);
    }

    pub fn zoom(&mut self, factor: f64, x: f64, y: f64) {
        let held = self.flattener()(self.target) + self.offset(x, y);
        self.set_span(self.span / factor);
        self.aim(held - self.offset(x, y), self.target);
    }
}
