//! The samples' paths are pinned, so that moving code is shown to change nothing, or changes it on purpose.

use meltpath::Planner;

const PINNED: [(Planner, &str); 5] = [
    (Planner::Fill, "1dcd9a429946d423a7d274b279702a49180c73fddfe9008d55a2c23949b6cab6"),
    (Planner::Islands, "77b813c4041529d5b6d255137848750f96ee783dae1a7c5e7c4cf1ba84cd0e16"),
    (Planner::Compensate, "e926808fb21435bb745e6ef3f988b416ddbca13c0f0609373b1f062e5fe15b61"),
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
