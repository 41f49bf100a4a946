//! The 4×4 matrices of the rendering model.

use glam::{DMat3, DMat4, DVec3, DVec4, Vec4Swizzles};

/// The perspective matrix for an eye at `distance`, which counts as 1px if it is less (§8, §16).
pub fn perspective(distance: f64) -> DMat4 {
    let mut matrix = DMat4::IDENTITY;
    matrix.z_axis.w = -1.0 / distance.max(1.0);
    matrix
}

/// `matrix` applied around `origin`: the first and last steps of §6.
pub fn about(origin: DVec3, matrix: DMat4) -> DMat4 {
    DMat4::from_translation(origin) * matrix * DMat4::from_translation(-origin)
}

/// Whether `matrix()` can express it.
pub fn is_2d(m: &DMat4) -> bool {
    let has_no_perspective = m.x_axis.w == 0.0 && m.y_axis.w == 0.0 && m.w_axis.w == 1.0;
    has_no_perspective && *m == flatten(m)
}

/// The matrix that puts the plane z = 0 where `m` does, as seen from the front, and passes z
/// through.
pub fn flatten(m: &DMat4) -> DMat4 {
    let flat = |column: DVec4| column.with_z(0.0);
    DMat4::from_cols(flat(m.x_axis), flat(m.y_axis), DVec4::Z, flat(m.w_axis))
}

/// Whether an element with this transform is drawn at all.
pub fn is_invertible(m: &DMat4) -> bool {
    m.determinant().is_normal()
}

/// Whether the eye sees the back of the plane z = 0 under this accumulated matrix (§10).
///
/// This is the sign of the inverse's m33, which unlike the matrix's own takes the place of the eye
/// into account. A mirror image still faces the front.
pub fn is_back_facing(accumulated: &DMat4) -> bool {
    plane_map(accumulated).determinant() * accumulated.determinant() < 0.0
}

/// What `m` does to x, y and w of the plane z = 0.
pub(crate) fn plane_map(m: &DMat4) -> DMat3 {
    DMat3::from_cols(m.x_axis.xyw(), m.y_axis.xyw(), m.w_axis.xyw())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::TransformFunction::{RotateY, ScaleX, TranslateX};

    #[test]
    fn facing_is_as_seen_from_the_eye() {
        assert!(is_back_facing(&RotateY(100.0).to_matrix()));
        assert!(!is_back_facing(&ScaleX(-1.0).to_matrix()));
        let at = |x| perspective(300.0) * TranslateX(x).to_matrix() * RotateY(80.0).to_matrix();
        assert!(is_back_facing(&at(200.0)));
        assert!(!is_back_facing(&at(-200.0)));
    }

    #[test]
    fn perspective_is_at_least_a_pixel() {
        assert_eq!(perspective(0.0), perspective(1.0));
        assert!(is_2d(&perspective(f64::INFINITY)));
    }
}
