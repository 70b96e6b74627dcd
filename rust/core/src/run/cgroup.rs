//! The memory limits of Linux's control groups, which containers, systemd and batch schedulers set.
//!
//! `sysinfo` reads only the top group, and so misses a limit on a job or service.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes that the tightest of this process's groups, and of those above them, has left. `root` is `/`.
pub(super) fn room(root: &Path) -> Option<u64> {
    let groups = read_to_string(root.join("proc/self/cgroup")).ok()?;
    let rooms = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        // Not the group's own figure for what it uses, as that counts the page cache.
        let (mount, limit, used) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max", ["anon ", "shmem "]),
            "memory" => ("sys/fs/cgroup/memory", "memory.limit_in_bytes", ["total_rss ", "total_shmem "]),
            _ => return None,
        };
        // A container may see its own group as the top one, and nothing at the path that the host knows it by.
        let rooms = Path::new(group).ancestors().filter_map(|group| {
            let read = |file| read_to_string(root.join(mount).join(group).join(file)).ok();
            let limit: u64 = read(limit)?.trim().parse().ok()?;
            let statistics = read("memory.stat").unwrap_or_default();
            Some(limit.saturating_sub(used.iter().filter_map(|key| number_after(key, &statistics)).sum()))
        });
        rooms.min()
    });
    rooms.min()
}

/// The number on the line of `table` that starts with `key`.
pub(super) fn number_after(key: &str, table: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(groups: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let files = files.iter().map(|&(name, text)| (format!("sys/fs/cgroup/{name}"), text));
        for (name, text) in files.chain([("proc/self/cgroup".into(), groups)]) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, text)).unwrap();
        }
        room(root.path())
    }

    #[test]
    fn the_tightest_of_nested_groups_counts() {
        let files = [
            ("jobs/memory.max", "1000\n"),
            ("jobs/memory.stat", "anon_thp 7\nanon 600\nfile 300\nshmem 100\n"),
            ("jobs/one/memory.max", "500\n"),
            ("jobs/one/memory.stat", "anon 50\n"),
            ("jobs/one/step/memory.max", "max\n"),
            ("jobs/two/memory.max", "20\n"),
        ];
        assert_eq!(room_with("0::/jobs/one/step\n", &files), Some(300));
        assert_eq!(room_with("0::/jobs/two\n", &files), Some(20));
        assert_eq!(room_with("0::/\n", &files), None);
    }

    #[test]
    fn version_1_is_read_from_inside_and_outside_a_container() {
        let groups = "5:cpu,cpuacct:/\n4:memory:/docker/a:b\n0::/\n";
        for folder in ["memory", "memory/docker/a:b"] {
            let (limit, statistics) = (format!("{folder}/memory.limit_in_bytes"), format!("{folder}/memory.stat"));
            let files = [(&*limit, "900\n"), (&*statistics, "rss 1\ntotal_cache 500\ntotal_rss 200\n")];
            assert_eq!(room_with(groups, &files), Some(700));
        }
    }
}
