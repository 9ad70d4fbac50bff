//! Values at a mesh's vertices, gathered from the triangles round each.

use std::ops::{Add, Div};

use super::Mesh;

impl Mesh {
    /// For each vertex, the sum of `own` over those of these triangles that meet there, and how many they are.
    pub fn gather<T>(&self, triangles: impl Iterator<Item = usize>, own: impl Fn(usize) -> T) -> Vec<(T, f64)>
    where
        T: Copy + Default + Add<Output = T>,
    {
        let mut sums = vec![(T::default(), 0.0); self.vertices.len()];
        for triangle in triangles {
            let own = own(triangle);
            self.vertices_of(triangle).into_iter().for_each(|at| sums[at] = (sums[at].0 + own, sums[at].1 + 1.0));
        }
        sums
    }

    /// The sum of the values at a triangle's corners.
    pub fn corner_sum<T: Copy + Add<Output = T>>(&self, triangle: usize, values: &[T]) -> T {
        let [a, b, c] = self.vertices_of(triangle);
        values[a] + values[b] + values[c]
    }

    /// Replaces each vertex's value by the mean over the triangles round it, `passes` times.
    pub fn smooth<T>(&self, values: &mut [T], passes: usize)
    where
        T: Copy + Default + Add<Output = T> + Div<f64, Output = T>,
    {
        self.smooth_over(0..self.triangles.len(), values, passes);
    }

    /// The same over these triangles alone. A vertex that is on none of them keeps its value.
    pub fn smooth_over<T>(&self, triangles: impl Iterator<Item = usize> + Clone, values: &mut [T], passes: usize)
    where
        T: Copy + Default + Add<Output = T> + Div<f64, Output = T>,
    {
        if triangles.clone().next().is_none() {
            return;
        }
        for _ in 0..passes {
            let sums = self.gather(triangles.clone(), |triangle| self.corner_sum(triangle, values));
            for (value, (sum, count)) in values.iter_mut().zip(sums).filter(|(_, (_, count))| *count > 0.0) {
                *value = sum / (3.0 * count);
            }
        }
    }
}
