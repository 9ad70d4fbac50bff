//! Reads a fixture's file into a cell.

use crate::geometry::Model;
use crate::machine::Cell;
use crate::model::Settings;
use crate::{Error, Input, Message, Result};

/// Keeps the file's own coordinates, and gives its reader's warnings.
pub fn add_fixture(cell: &mut Cell, input: &Input, import: &Settings) -> Result<Vec<Message>> {
    let opened = input.open(&import.group()?)?;
    let Model::Mesh(mesh) = &opened.model else {
        return Err(Error::new(message!(
            "fixture-is-no-mesh",
            "{name} is no mesh. A fixture is a mesh, such as an STL file.",
            name = input.name()
        )));
    };
    cell.add_fixture(input.name(), mesh)?;
    Ok(opened.warnings.iter().map(|warning| warning.message.clone()).collect())
}
