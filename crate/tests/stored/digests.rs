//! The samples' paths are pinned, so that moving code is shown to change nothing, or changes it on purpose.

use meltpath::Planner;

const PINNED: [(Planner, &str); 5] = [
    (Planner::Fill, "c047adf0a3acf597355a0c5a1b68565faa5e75a6d8dd0233a8adaa469753fcd8"),
    (Planner::Islands, "ba5b1699101a7e9b5bef1d99d53dae35c79debec95e3d3b0d5d6a15ea5f9d3d4"),
    (Planner::Compensate, "8c359d28cbc61a8dce90b1cbe48b599ae89c336c95a3673affddf2385542798d"),
    (Planner::Clad, "61c9e3b930b4b333fe83dea9487ab9f6206dfd3e593700ce7e9c1cf3d21f3c62"),
    (Planner::Sweep, "dd9ba79c60a5f5423526619be3b426c345da3c1043a68c2a03940f8e12d349b9"),
];

#[test]
fn the_samples_keep_their_digests() {
    let found = PINNED.map(|(planner, _)| {
        let (job, inputs) = meltpath::sample(planner).unwrap();
        (planner, meltpath::plan(&job, &inputs, &|_, _| true).unwrap().digest().to_owned())
    });
    assert_eq!(found, PINNED.map(|(planner, digest)| (planner, digest.to_owned())));
}
