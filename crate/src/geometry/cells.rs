//! Neighbours, components and distances on a grid of square cells.

use std::ops::Range;

use crate::geometry::disjoint::DisjointSets;
use crate::geometry::statistics::greater;
use crate::geometry::{Grid, Point2, Region};

const MOST_CELLS: f64 = 2.5e6;

/// As [`Grid::covering`], with the pitch raised as far as memory demands.
pub fn covering(corners: [Point2; 2], pitch: f64, value: f64) -> Grid {
    let size = corners[1] - corners[0];
    let least = (size.x * size.y / MOST_CELLS).sqrt().max(size.max() / 50_000.0).max(1e-9);
    Grid::covering(corners, pitch.max(least), value)
}

pub fn area(grid: &Grid, count: usize) -> f64 {
    count as f64 * grid.pitch.x * grid.pitch.y
}

/// The cell that holds a point.
pub fn holding(grid: &Grid, point: Point2) -> Option<usize> {
    let node = (point - grid.origin).component_div(&grid.pitch).add_scalar(0.5);
    let (column, row) = (node.x as usize, node.y as usize);
    (node.min() >= 0.0 && column < grid.columns && row < grid.rows).then(|| row * grid.columns + column)
}

/// The nodes in a box.
pub fn within(grid: &Grid, corners: [Point2; 2]) -> impl Iterator<Item = usize> + use<> {
    let [low, high] = corners.map(|corner| (corner - grid.origin).component_div(&grid.pitch));
    let span = |low: f64, high: f64, count: usize| low.ceil() as usize..((high + 1.0) as usize).min(count);
    let (columns, width) = (span(low.x, high.x, grid.columns), grid.columns);
    span(low.y, high.y, grid.rows).flat_map(move |row| columns.clone().map(move |column| row * width + column))
}

/// The cell so many columns and rows from another.
pub fn beside(grid: &Grid, index: usize, [across, up]: [isize; 2]) -> Option<usize> {
    let column = (index % grid.columns).checked_add_signed(across).filter(|&column| column < grid.columns)?;
    let row = (index / grid.columns).checked_add_signed(up).filter(|&row| row < grid.rows)?;
    Some(row * grid.columns + column)
}

/// The cells up to `reach` columns and rows from one, itself included, as a range for each row.
pub fn window(grid: &Grid, [column, row]: [usize; 2], reach: usize) -> impl Iterator<Item = Range<usize>> + use<> {
    let span = |at: usize, count: usize| at.saturating_sub(reach)..(at + reach + 1).min(count);
    let (columns, width) = (span(column, grid.columns), grid.columns);
    span(row, grid.rows).map(move |row| row * width + columns.start..row * width + columns.end)
}

/// The other cells up to `reach` columns and rows away.
pub fn around(grid: &Grid, index: usize, reach: usize) -> impl Iterator<Item = usize> + use<> {
    window(grid, [index % grid.columns, index / grid.columns], reach).flatten().filter(move |&at| at != index)
}

pub fn mask(grid: &Grid, member: impl Fn(usize) -> bool) -> Vec<bool> {
    (0..grid.values.len()).map(member).collect()
}

pub fn members(mask: &[bool]) -> impl Iterator<Item = usize> + '_ {
    (0..mask.len()).filter(|&index| mask[index])
}

/// The grid with values only in the mask.
pub fn only(grid: &Grid, mask: &[bool]) -> Grid {
    grid.with_values(grid.values.iter().zip(mask).map(|(&value, &kept)| if kept { value } else { f64::NAN }).collect())
}

/// Groups of the mask's cells that `linked` joins across at most `reach` cells, largest first.
pub fn groups(grid: &Grid, mask: &[bool], reach: usize, linked: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut sets = DisjointSets::new(mask.len());
    for row in 0..grid.rows {
        for column in (0..grid.columns).filter(|column| mask[row * grid.columns + column]) {
            let index = row * grid.columns + column;
            let mut root = index;
            for earlier in window(grid, [column, row], reach).take(row.min(reach) + 1) {
                for other in (earlier.start..earlier.end.min(index)).filter(|&other| mask[other]) {
                    if !sets.is_under(other, root) && linked(index, other) {
                        sets.join(index, other);
                        root = sets.root(index);
                    }
                }
            }
        }
    }
    sets.groups(members(mask))
}

/// The connected parts of a mask, largest first.
pub fn patches(grid: &Grid, mask: &[bool]) -> Vec<Vec<usize>> {
    groups(grid, mask, 1, |_, _| true)
}

/// The lowest surface over the values that nowhere falls more steeply than `slope`. Distances run
/// along rows, columns and diagonals, so they are up to 8% long.
pub fn envelope(grid: &Grid, slope: f64) -> Vec<f64> {
    let mut heights: Vec<f64> = grid.values.iter().map(|value| greater(f64::NEG_INFINITY, *value)).collect();
    let (straight, diagonal) = (slope * grid.pitch.x, slope * grid.pitch.norm());
    let columns = grid.columns;
    // Reversing the values turns the grid half round, so one sweep serves both ways.
    for _ in 0..2 {
        let mut below: &[f64] = &vec![f64::NEG_INFINITY; columns];
        for row in heights.chunks_mut(columns) {
            let mut left = f64::NEG_INFINITY;
            for (column, height) in row.iter_mut().enumerate() {
                let aslant = greater(below[column.saturating_sub(1)], below[(column + 1).min(columns - 1)]);
                *height =
                    greater(greater(greater(*height, aslant - diagonal), below[column] - straight), left - straight);
                left = *height;
            }
            below = row;
        }
        heights.reverse();
    }
    heights
}

/// How far each cell lies from the nearest one that is a `source`.
pub fn distances(grid: &Grid, source: impl Fn(usize) -> bool) -> Vec<f64> {
    let seeds = (0..grid.values.len()).map(|index| if source(index) { 0.0 } else { f64::NAN });
    envelope(&grid.with_values(seeds.collect()), 1.0).into_iter().map(|height| -height).collect()
}

/// Which nodes lie in the regions.
pub fn inside(grid: &Grid, regions: &[Region]) -> Vec<bool> {
    let mut flips = vec![false; grid.values.len()];
    for edge in regions.iter().flat_map(Region::edges) {
        let [start, end] = edge.map(|point| (point - grid.origin).component_div(&grid.pitch));
        for row in start.y.min(end.y).ceil() as usize..(start.y.max(end.y).ceil() as usize).min(grid.rows) {
            let column = (start.x + (row as f64 - start.y) / (end.y - start.y) * (end.x - start.x)).ceil() as usize;
            if column < grid.columns {
                flips[row * grid.columns + column] ^= true;
            }
        }
    }
    for row in flips.chunks_mut(grid.columns) {
        (1..row.len()).for_each(|column| row[column] ^= row[column - 1]);
    }
    flips
}
