//! Plans a project that the page saved, and writes its KUKA program here:
//! `cargo run --example project_to_krl -- job.meltpath [cell.json]`.

use std::{env, fs};

use meltpath::{Format, Job};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let project = env::args().nth(1).ok_or("Give a .meltpath project.")?;
    let (mut job, inputs) = Job::from_project(&fs::read(project)?)?;
    if let Some(cell) = env::args().nth(2) {
        job.set_cell(&fs::read_to_string(cell)?)?;
    }

    let plan = meltpath::plan(&job, &inputs, &|stage, share| {
        eprint!("\r{stage:24}{:4.0}%", 100.0 * share);
        true
    })?;
    eprintln!();
    plan.warnings().for_each(|warning| eprintln!("warning: {warning}"));
    // This is refused if the cell's checks found faults.
    for file in plan.write(Format::Krl)? {
        fs::write(&file.name, &file.bytes)?;
        println!("Wrote {}", file.name);
    }
    Ok(())
}
