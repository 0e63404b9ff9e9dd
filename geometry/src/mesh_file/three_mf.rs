//! 3MF: the objects of the build, each where the file puts it.

use std::io::{self, Cursor, Read};

use nalgebra::{Matrix3x4, Matrix4};
use ncproof_model::{MM_PER_INCH, Point};
use rustc_hash::FxHashMap;
use threemf::model::{Object, Unit};

use super::MeshProblem;
use super::read::{LooseTriangles, MAX_BYTES, within_count, within_size};
use crate::mesh::Triangle;

const MAX_NESTING: usize = 32;
const MAX_COMPONENTS: usize = 100_000;

pub(super) fn read(bytes: &[u8]) -> Result<LooseTriangles, MeshProblem> {
    within_size(unpacked_size(bytes).map_err(malformed)?)?;
    let models = threemf::read(Cursor::new(bytes)).map_err(|error| match error {
        threemf::Error::XMLDe(cause) => malformed(cause),
        other => malformed(other),
    })?;
    let root =
        models.iter().find(|model| !model.build.item.is_empty()).ok_or(MeshProblem::Empty)?;
    // Slicers keep the meshes in model files of their own, with ids that are unique among all.
    let all = models.iter().flat_map(|model| &model.resources.object);
    let mut build = Build { objects: FxHashMap::default(), triangles: Vec::new(), components: 0 };
    for object in all {
        if build.objects.insert(object.id, object).is_some() {
            return Err(malformed(format!("two objects have the id {}; export an STL", object.id)));
        }
    }
    for item in &root.build.item {
        build.add(item.objectid, placement(item.transform), 0)?;
    }
    let mm_per_unit = match root.unit {
        Unit::Micron => 0.001,
        Unit::Millimeter => 1.0,
        Unit::Centimeter => 10.0,
        Unit::Inch => MM_PER_INCH,
        Unit::Foot => 12.0 * MM_PER_INCH,
        Unit::Meter => 1000.0,
    };
    Ok(LooseTriangles { triangles: build.triangles, mm_per_unit })
}

fn malformed(cause: impl ToString) -> MeshProblem {
    MeshProblem::Malformed { format: "3MF", cause: cause.to_string() }
}

/// Counted by unpacking, up to just past the limit, as the stated sizes may be wrong.
fn unpacked_size(bytes: &[u8]) -> io::Result<u64> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut size = 0;
    for index in 0..archive.len() {
        size +=
            io::copy(&mut archive.by_index(index)?.take(MAX_BYTES + 1 - size), &mut io::sink())?;
    }
    Ok(size)
}

fn placement(transform: Option<[f64; 12]>) -> Matrix4<f64> {
    let mut matrix = Matrix4::identity();
    if let Some(columns) = transform {
        matrix.fixed_rows_mut::<3>(0).copy_from(&Matrix3x4::from_column_slice(&columns));
    }
    matrix
}

struct Build<'a> {
    objects: FxHashMap<usize, &'a Object>,
    triangles: Vec<Triangle>,
    components: usize,
}

impl Build<'_> {
    fn add(&mut self, id: usize, place: Matrix4<f64>, depth: usize) -> Result<(), MeshProblem> {
        self.components += 1;
        if depth > MAX_NESTING || self.components > MAX_COMPONENTS {
            return Err(malformed("its components hold each other, or are too many"));
        }
        let object = *self.objects.get(&id).ok_or_else(|| malformed(format!("no object {id}")))?;
        if let Some(mesh) = &object.mesh {
            within_count(self.triangles.len() + mesh.triangles.triangle.len())?;
            let corner = |index: usize| match mesh.vertices.vertex.get(index) {
                Some(at) => Ok(place.transform_point(&Point::new(at.x, at.y, at.z))),
                None => Err(malformed(format!("object {id} has no vertex {index}"))),
            };
            let mirrored = place.determinant() < 0.0;
            for face in &mesh.triangles.triangle {
                let (second, third) =
                    if mirrored { (face.v3, face.v2) } else { (face.v2, face.v3) };
                self.triangles.push(Triangle([corner(face.v1)?, corner(second)?, corner(third)?]));
            }
        }
        for component in object.components.iter().flat_map(|list| &list.component) {
            self.add(component.objectid, place * placement(component.transform), depth + 1)?;
        }
        Ok(())
    }
}
