//! Fills a part, and prints what the path does: `cargo run --example fill_part -- part.stl`.

use meltpath::{Input, Inputs, Job, Planner};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("Give the file of a part.")?;
    let inputs = Inputs::from([("part".to_owned(), Input::new(&path, std::fs::read(&path)?))]);

    let mut job = Job::new(Planner::Fill);
    job.set("spacing", 2.0)?;
    job.set("layer_height", 0.8)?;

    let plan = meltpath::plan(&job, &inputs, &|_, _| true)?;
    plan.warnings().for_each(|warning| eprintln!("warning: {warning}"));
    let moves = plan.toolpath().moves();
    let starts = moves.windows(2).filter(|pair| !pair[0].laser() && pair[1].laser()).count();
    println!("{} moves, {starts} laser starts, digest {}", moves.len(), plan.digest());
    Ok(())
}
