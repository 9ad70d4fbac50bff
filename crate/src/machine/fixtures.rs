//! Clamps, chucks and whatever else stands beside the work. A cell holds their meshes, so they go where it goes.

use std::io::{Read, Write};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::frame;
use crate::geometry::{Mesh, Point3};
use crate::{Error, Message, Result};

/// Of all together. A job's text then stays well within what the page opens.
const MOST_TRIANGLES: usize = 300_000;
/// In mm, from the part's origin.
const FARTHEST: f64 = 1e6;

#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Fixtures {
    /// # Fixtures
    /// Meshes that the nozzle must keep clear of, each as its name and its packed triangles.
    pub fixtures: Vec<Fixture>,
    /// # Fixture frame
    /// Moves the fixtures, as X, Y, Z, A, B, C in the part's frame.
    #[schemars(extend("parts" = ["X", "Y", "Z", "A", "B", "C"], "unit" = "mm, °", "minimum" = -100_000, "maximum" = 100_000))]
    pub fixture_frame: [f64; 6],
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Fixture {
    pub name: String,
    /// Base64url of a zlib stream of 32-bit words, little-endian: the number of vertices, their x, y and z in mm as
    /// floats, and three vertices' numbers for each triangle.
    pub mesh: String,
}

fn refusal(message: Message) -> Error {
    Error::new(message).with_setting("fixtures")
}

fn too_many() -> Error {
    refusal(message!(
        "fixtures-too-fine",
        "A cell's fixtures may have up to {MOST_TRIANGLES} triangles. Export a coarser mesh: a rough outside is enough.",
        MOST_TRIANGLES
    ))
}

impl Fixture {
    pub fn new(name: &str, mesh: &Mesh) -> Result<Self> {
        if mesh.triangles.len() > MOST_TRIANGLES {
            return Err(too_many());
        }
        let mesh = Mesh::from_triangles(mesh.faces());
        let coordinates = mesh.vertices.iter().flat_map(|vertex| vertex.iter().map(|&value| (value as f32).to_bits()));
        let words = [mesh.vertices.len() as u32].into_iter().chain(coordinates).chain(mesh.triangles.concat());
        let mut stream = ZlibEncoder::new(Vec::new(), Compression::default());
        // Writing to a vector cannot fail.
        let _ = stream.write_all(&words.flat_map(u32::to_le_bytes).collect::<Vec<_>>());
        Ok(Self { name: name.to_owned(), mesh: URL_SAFE_NO_PAD.encode(stream.finish().unwrap_or_default()) })
    }

    fn unpacked(&self) -> Option<Mesh> {
        let (packed, mut bytes) = (URL_SAFE_NO_PAD.decode(&self.mesh).ok()?, Vec::new());
        // No triangle takes more than three vertices of its own.
        ZlibDecoder::new(&packed[..]).take(48 * MOST_TRIANGLES as u64 + 5).read_to_end(&mut bytes).ok()?;
        let (count, rest) = bytes.split_first_chunk()?;
        let (triples, left_over) = rest.as_chunks::<12>();
        let (vertices, triangles) = triples.split_at_checked(u32::from_le_bytes(*count) as usize)?;
        let words = |triple: &[u8; 12]| [0, 1, 2].map(|word| u32::from_le_bytes(triple.as_chunks().0[word]));
        let vertex = |triple| Point3::from(words(triple).map(|bits| f64::from(f32::from_bits(bits))));
        let mesh =
            Mesh { vertices: vertices.iter().map(vertex).collect(), triangles: triangles.iter().map(words).collect() };
        let is_sound = mesh.vertices.iter().all(|vertex| vertex.coords.norm() < FARTHEST)
            && mesh.triangles.as_flattened().iter().all(|&corner| (corner as usize) < vertices.len());
        (is_sound && left_over.is_empty() && !triangles.is_empty()).then_some(mesh)
    }
}

impl Fixtures {
    /// In the part's frame.
    pub fn meshes(&self) -> Result<Vec<Mesh>> {
        let (frame, mut meshes, mut count) = (frame::from_numbers(self.fixture_frame), Vec::new(), 0);
        for fixture in &self.fixtures {
            let mut mesh = fixture.unpacked().ok_or_else(|| {
                refusal(message!(
                    "fixture-damaged",
                    "The fixture {name} is damaged, or lies over 1 km from the part. Remove it, and add its file again.",
                    name = fixture.name
                ))
            })?;
            count += mesh.triangles.len();
            if count > MOST_TRIANGLES {
                return Err(too_many());
            }
            mesh.vertices.iter_mut().for_each(|vertex| *vertex = frame * *vertex);
            meshes.push(mesh);
        }
        Ok(meshes)
    }
}
