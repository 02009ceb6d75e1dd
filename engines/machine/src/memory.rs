//! How much memory a search may take if the user does not say.

/// In bytes. It leaves room for the rest of the process, and for other programs.
pub(crate) fn default_limit() -> Option<usize> {
    Some(available().into_iter().chain(addresses()).min()? / 4 * 3)
}

/// How many more bytes this process may map, if `ulimit -v` or `ulimit -d` limits that. Stacks
/// and reservations count there, even if they are never touched.
pub fn addresses() -> Option<usize> {
    let number = |path, name: &str| {
        let report = std::fs::read_to_string(path).ok()?;
        let line = report.lines().find_map(|line| line.strip_prefix(name))?;
        line.split_whitespace().next()?.parse::<usize>().ok()
    };
    let left = |(limit, used)| {
        let limit = number("/proc/self/limits", limit)?;
        Some(limit.saturating_sub(number("/proc/self/status", used)? << 10))
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .into_iter()
        .filter_map(left)
        .min()
}

/// What Linux has available, or what a container allows if that is less.
#[cfg(target_os = "linux")]
fn available() -> Option<usize> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let free = read("/proc/meminfo").and_then(|report| {
        let line = report.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
        line.trim_end_matches("kB").trim().parse::<usize>().ok()?.checked_mul(1024)
    });
    let allowed = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    allowed.into_iter().filter_map(|path| read(path)?.trim().parse().ok()).chain(free).min()
}

#[cfg(target_os = "macos")]
fn available() -> Option<usize> {
    // SAFETY: `sysconf` only reads settings.
    let [pages, size] =
        [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|n| unsafe { libc::sysconf(n) });
    usize::try_from(pages).ok()?.checked_mul(usize::try_from(size).ok()?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn available() -> Option<usize> {
    None
}
