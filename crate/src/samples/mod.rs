//! A sample for each planner, generated as the files that a user would drop.

mod clad;
mod compensate;
mod fill;
mod grow;
mod islands;
mod repair;
mod shapes;
mod sweep;

use crate::geometry::Mesh;
use crate::write::stl;
use crate::{Input, Inputs, Job, Planner, Result};

/// A job and its files that show the planner at work.
pub fn sample(planner: Planner) -> Result<(Job, Inputs)> {
    let (mut job, inputs) = match planner {
        Planner::Fill => fill::sample(),
        Planner::Islands => islands::sample(),
        Planner::Compensate => compensate::sample(),
        Planner::Clad => clad::sample(),
        Planner::Sweep => sweep::sample(),
        Planner::Grow => grow::sample(),
        Planner::Repair => repair::sample(),
        Planner::TestBeads => Ok((Job::new(planner), Inputs::new())),
    }?;
    job.refer_to(&inputs, |_| None);
    Ok((job, inputs))
}

/// A link or a job may name a sample's file by its hash alone, so these never change.
const FILES: [(Planner, &str); 9] = [
    (Planner::Fill, "872fd950141250ee5a2e3a135e888272922fc7a31c527334bfb89ce7b3aec702"),
    (Planner::Islands, "9accc00498f9061f247745faba692380eb087e47f6e35ae75b9a717d89c7b46a"),
    (Planner::Compensate, "8aade2aafb144c6c650c5e01896ef82a851e6f432b430aec82fadeeba417e98d"),
    (Planner::Compensate, "6c7570d0203353601f3e89391b5fb6958bc61f97ff1ca8ef82a2a421c3e401d9"),
    (Planner::Clad, "88b08179029749b6bb16eba9636b8a57ca3ce04d71138f7038fe31ef9c9da288"),
    (Planner::Grow, "c18fe4bbb2914d4a17ba888195ad84ea89077baedb3afe9fd733fb6e30c35db7"),
    (Planner::Grow, "15b2908c9055fb5774dce27c5d9a4a25337332c29ffa8fc332ffeb5b2ad44291"),
    (Planner::Repair, "191fb9dab43a2bb795080e482392df14d3ea65931f4fa5e65e20fa1cb44c59b3"),
    (Planner::Repair, "8ae31573768ab5c6c4102e6a23caa6cf06133402f60ec6d4ecc8c130f2bffd8e"),
];

/// The planner whose sample has a file with this hash.
pub fn sample_with(sha256: &str) -> Option<Planner> {
    FILES.iter().find(|(_, known)| *known == sha256).map(|&(planner, _)| planner)
}

/// Makes the sample's file with this hash again.
pub fn sample_file(sha256: &str) -> Option<Input> {
    sample(sample_with(sha256)?).ok()?.1.into_values().find(|input| input.sha256() == sha256)
}

fn binary_stl(mesh: &Mesh) -> Vec<u8> {
    stl::binary("Meltpath sample", mesh)
}
