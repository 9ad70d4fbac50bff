//! Measures a plan from its moves alone, with none of the planner's own geometry.

use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{
    Area, BoundingRect, Contains, Coord, Distance, Euclidean, Line, LinesIter, MultiPolygon, Point, Vector2DOps,
};
use meltpath::{Move, Plan};

use crate::parts::{SPACING, SPEED};

pub struct Layer {
    /// Each laser-on run's moves.
    pub runs: Vec<Vec<(Line, Move)>>,
}

pub fn length(line: &Line) -> f64 {
    line.delta().magnitude()
}

pub fn depth(part: &MultiPolygon, point: Point) -> f64 {
    part.lines_iter().map(|edge| Euclidean.distance(&point, &edge)).fold(f64::INFINITY, f64::min)
}

impl Layer {
    pub fn of(plan: &Plan, layer: u32) -> Self {
        let mut runs: Vec<Vec<(Line, Move)>> = Vec::new();
        for pair in plan.toolpath().moves().windows(2).filter(|pair| pair[1].layer == layer && pair[1].laser()) {
            if !pair[0].laser() {
                runs.push(Vec::new());
            }
            let [from, to] = [0, 1].map(|end| (pair[end].position[0], pair[end].position[1]));
            runs.last_mut().unwrap().push((Line::new(from, to), pair[1]));
        }
        Self { runs }
    }

    pub fn moves(&self) -> impl Iterator<Item = &(Line, Move)> {
        self.runs.iter().flatten()
    }

    pub fn travel(&self) -> f64 {
        self.runs.windows(2).map(|pair| (pair[1][0].0.start - pair[0].last().unwrap().0.end).magnitude()).sum()
    }

    pub fn volume_ratio(&self, part: &MultiPolygon) -> f64 {
        self.moves().map(|(line, step)| length(line) * SPACING * SPEED / step.speed).sum::<f64>() / part.unsigned_area()
    }

    /// A place where the path crosses or retraces itself.
    pub fn crossing(&self) -> Option<(Line, Line)> {
        let mut lines: Vec<Line> = self.moves().map(|(line, _)| *line).collect();
        lines.sort_by(|one, other| one.start.x.min(one.end.x).total_cmp(&other.start.x.min(other.end.x)));
        lines.iter().enumerate().find_map(|(index, &one)| {
            let mut near = lines[index + 1..]
                .iter()
                .take_while(|other| other.start.x.min(other.end.x) <= one.start.x.max(one.end.x));
            let clashes = |other: &&Line| match line_intersection(one, **other) {
                Some(LineIntersection::SinglePoint { .. }) => one.end != other.start && one.start != other.end,
                Some(LineIntersection::Collinear { intersection }) => length(&intersection) > 0.0,
                None => false,
            };
            near.find(clashes).map(|&other| (one, other))
        })
    }

    /// A move that is not wholly inside the part.
    pub fn escape(&self, part: &MultiPolygon) -> Option<Line> {
        let edges: Vec<Line> = part.lines_iter().collect();
        let leaves = |line: &Line| {
            !part.contains(&line.start) || edges.iter().any(|&edge| line_intersection(*line, edge).is_some())
        };
        self.moves().map(|(line, _)| *line).find(leaves)
    }

    /// The share of the part over 15% off in thickness, under a Gaussian of half a spacing.
    pub fn uneven(&self, part: &MultiPolygon) -> f64 {
        let dabs = self.moves().flat_map(|(line, step)| {
            let pieces = (30.0 * length(line) / SPACING).ceil();
            let middle = move |piece: usize| line.start + line.delta() * ((piece as f64 + 0.5) / pieces);
            (0..pieces as usize).map(move |piece| (middle(piece), length(line) / pieces / step.speed * SPEED))
        });
        let all = thickness(part, dabs, 0.5);
        all.iter().filter(|(_, layers)| (layers - 1.0).abs() > 0.15).count() as f64 / all.len() as f64
    }
}

/// The thickness in layers at places all over the part, under a Gaussian of `sigma` spacings. A dab is a point, and
/// the length of nominal bead that lands on it.
pub fn thickness(part: &MultiPolygon, dabs: impl Iterator<Item = (Coord, f64)>, sigma: f64) -> Vec<(Coord, f64)> {
    const FINE: f64 = 10.0;
    let (cell, bounds) = (SPACING / FINE, part.bounding_rect().unwrap());
    let origin = bounds.min() - (4.0 * sigma * SPACING, 4.0 * sigma * SPACING).into();
    let [columns, rows] =
        [bounds.width(), bounds.height()].map(|extent| (extent / cell + 8.0 * sigma * FINE) as usize + 2);
    let (mut cover, mut laid) = (vec![0.0; columns * rows], vec![0.0; columns * rows]);
    for (row, strip) in (0..rows).flat_map(|row| (0..4).map(move |strip| (row, strip))) {
        let y = origin.y + (row as f64 + (f64::from(strip) - 1.5) / 4.0) * cell;
        let across = part.lines_iter().filter(|edge| (edge.start.y > y) != (edge.end.y > y));
        let mut meetings: Vec<f64> = across
            .map(|edge| (edge.start.x + (y - edge.start.y) / edge.dy() * edge.dx() - origin.x) / cell + 0.5)
            .collect();
        meetings.sort_by(f64::total_cmp);
        for span in meetings.chunks(2) {
            for column in span[0] as usize..=span[1] as usize {
                cover[row * columns + column] += (span[1].min(column as f64 + 1.0) - span[0].max(column as f64)) / 4.0;
            }
        }
    }
    for (point, length) in dabs {
        let at = (point - origin) / cell;
        for (right, up) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
            let share = (1.0 - (at.x.fract() - right as f64).abs()) * (1.0 - (at.y.fract() - up as f64).abs());
            laid[(at.y as usize + up) * columns + at.x as usize + right] += share * length * SPACING / cell / cell;
        }
    }
    let reach = (3.5 * sigma * FINE) as usize;
    let bell: Vec<f64> =
        (0..=2 * reach).map(|tap| libm::exp(-((tap as f64 - reach as f64) / (sigma * FINE)).powi(2) / 2.0)).collect();
    let blurred = |values: &[f64], stride: usize| -> Vec<f64> {
        let tap = |index: usize, offset: usize| {
            (index + offset * stride).checked_sub(reach * stride).and_then(|at| values.get(at)).unwrap_or(&0.0)
        };
        (0..values.len())
            .map(|index| bell.iter().enumerate().map(|(offset, weight)| weight * tap(index, offset)).sum())
            .collect()
    };
    let [wanted, laid] = [&cover, &laid].map(|values| blurred(&blurred(values, 1), columns));
    let place = |index: usize| origin + Coord::from(((index % columns) as f64, (index / columns) as f64)) * cell;
    (0..cover.len())
        .filter(|&index| cover[index] > 0.5)
        .map(|index| (place(index), laid[index] / wanted[index]))
        .collect()
}
