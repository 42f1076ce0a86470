//! The cache of build products.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, SystemTime};

use csma_cam_testbench::Error;
use csma_cam_testbench::cache::Cache;
use tempfile::TempDir;

struct Fixture {
    root: TempDir,
    cache: Cache,
    builds: AtomicUsize,
}

impl Fixture {
    fn new() -> Self {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("tmp")).unwrap();
        Self { cache: Cache::new(&root.path().join("cache"), &root.path().join("tmp")), root, builds: 0.into() }
    }

    /// The file of the entry for `inputs`, which holds them joined by `+`.
    fn product(&self, inputs: &[&str]) -> PathBuf {
        let build = |folder: &Path| {
            self.builds.fetch_add(1, Ordering::Relaxed);
            std::thread::sleep(Duration::from_millis(20));
            fs::write(folder.join("product"), inputs.join("+")).map_err(Error::tool)
        };
        let product = self.cache.entry("test", inputs, build).unwrap().join("product");
        assert_eq!(fs::read_to_string(&product).unwrap(), inputs.join("+"));
        product
    }

    fn builds(&self) -> usize {
        self.builds.load(Ordering::Relaxed)
    }
}

#[test]
fn an_entry_is_built_once_for_each_content() {
    let fixture = Fixture::new();
    assert_eq!(fixture.product(&["ab", "c"]), fixture.product(&["ab", "c"]));
    assert_ne!(fixture.product(&["ab", "c"]), fixture.product(&["a", "bc"]));
    assert_eq!(fixture.builds(), 2);
}

#[test]
fn runs_that_start_at_once_share_one_build() {
    let (fixture, start) = (Fixture::new(), Barrier::new(4));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (start.wait(), fixture.product(&["a"])));
        }
    });
    assert_eq!(fixture.builds(), 1);
}

#[test]
fn a_damaged_entry_is_built_again() {
    let fixture = Fixture::new();
    fs::write(fixture.product(&["whole"]), "who").unwrap();
    fs::remove_file(fixture.product(&["whole"])).unwrap();
    fixture.product(&["whole"]);
    assert_eq!(fixture.builds(), 3);
}

#[test]
fn a_failed_build_leaves_no_entry() {
    let fixture = Fixture::new();
    let failing = |folder: &Path| {
        fs::write(folder.join("product"), "half").unwrap();
        Err(Error::tool("broken"))
    };
    assert_eq!(fixture.cache.entry("test", &["a"], failing), Err(Error::tool("broken")));
    assert!(fs::read_dir(fixture.root.path().join("cache")).unwrap().all(|file| file.unwrap().path().is_file()));
    fixture.product(&["a"]);
}

#[test]
fn a_cache_folder_that_cannot_be_written_is_done_without() {
    let fixture = Fixture::new();
    // A file in the folder's place stops root too, which permissions would not.
    fs::write(fixture.root.path().join("cache"), "").unwrap();
    assert!(fixture.product(&["a"]).starts_with(fixture.root.path().join("tmp")));
    fixture.product(&["a"]);
    assert_eq!(fixture.builds(), 1);

    fs::remove_dir_all(fixture.root.path().join("tmp")).unwrap();
    let error = fixture.cache.entry("test", &["a"], |_| Ok(())).unwrap_err();
    assert!(error.to_string().contains("CSMA_CACHE_DIR"), "{error}");
}

#[cfg(unix)]
#[test]
fn a_fallback_that_others_can_write_is_not_trusted() {
    let fixture = Fixture::new();
    fs::write(fixture.root.path().join("cache"), "").unwrap();
    let product = fixture.product(&["a"]);
    let open_to_all = std::os::unix::fs::PermissionsExt::from_mode(0o777);
    fs::set_permissions(product.ancestors().nth(2).unwrap(), open_to_all).unwrap();
    let error = fixture.cache.entry("test", &["a"], |_| Ok(())).unwrap_err();
    assert!(error.to_string().contains("not private"), "{error}");
}

#[cfg(unix)]
#[test]
fn a_cache_folder_that_others_own_or_may_write_is_not_used() {
    for mode in [0o777, 0o770, 0o1777] {
        let fixture = Fixture::new();
        let cached = fixture.product(&["a"]);
        let folder = cached.ancestors().nth(2).unwrap();
        fs::set_permissions(folder, std::os::unix::fs::PermissionsExt::from_mode(mode)).unwrap();
        assert!(!fixture.product(&["a"]).starts_with(folder), "{mode:o}");
        assert_eq!(fixture.builds(), 2);
    }
    // Only root can give a folder away.
    let fixture = Fixture::new();
    let cached = fixture.product(&["a"]);
    let folder = cached.ancestors().nth(2).unwrap();
    let is_given_away = std::os::unix::fs::chown(folder, Some(54_321), None).is_ok();
    assert_eq!(fixture.product(&["a"]) != cached, is_given_away);
    if !is_given_away {
        // Not `eprintln!`, whose text the harness hides.
        std::io::Write::write_all(&mut std::io::stderr(), b"skipped: another user's folder, which takes root\n")
            .unwrap();
    }
}

#[test]
fn entries_that_are_long_unused_go_and_nothing_else() {
    let fixture = Fixture::new();
    let (old, recent) = (fixture.product(&["old"]), fixture.product(&["recent"]));
    let foreign = fixture.root.path().join(format!("cache/notes-{}", "0".repeat(32)));
    fs::create_dir(&foreign).unwrap();
    for path in [&old.with_file_name("csma-checksum"), &foreign] {
        fs::File::open(path).unwrap().set_modified(SystemTime::now() - Duration::from_secs(31 * 24 * 3600)).unwrap();
    }
    fixture.product(&["new"]);
    assert_eq!([old.exists(), recent.exists(), foreign.exists()], [false, true, true]);
}
