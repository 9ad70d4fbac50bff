//! The rigid motion that best carries some points onto their partners (Kabsch 1976).

use nalgebra::{Isometry3, Matrix3, Rotation3};

use super::cloud::Plane;
use super::{Point3, Vector3};

/// The mean of one side of the pairs.
pub fn centre(pairs: &[[Point3; 2]], side: usize) -> Point3 {
    (pairs.iter().map(|pair| pair[side].coords).sum::<Vector3>() / pairs.len() as f64).into()
}

/// From the first of each pair to the second. None if the seconds lie on one line.
pub fn fit(pairs: &[[Point3; 2]]) -> Option<Isometry3<f64>> {
    Plane::fit(pairs.iter().map(|pair| pair[1]))?;
    let (from, to) = (centre(pairs, 0), centre(pairs, 1));
    let products: Matrix3<f64> = pairs.iter().map(|[own, partner]| (partner - to) * (own - from).transpose()).sum();
    let parts = products.try_svd(true, true, f64::EPSILON, 200)?;
    let (left, right) = parts.u.zip(parts.v_t)?;
    let unmirror = Matrix3::from_diagonal(&Vector3::new(1.0, 1.0, (left * right).determinant().signum()));
    let rotation = Rotation3::from_matrix_unchecked(left * unmirror * right);
    Some(Isometry3::from_parts((to - rotation * from).into(), rotation.into()))
}
