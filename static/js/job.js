// Follows a job, or a long import or export, until it ends, then reloads the page to show the result.
const POLL_MS = 600;

async function poll() {
  const progress = document.getElementById("progress");
  if (!progress.dataset.poll) return;
  let reached = false;
  try {
    const response = await fetch(progress.dataset.poll, { signal: AbortSignal.timeout(15000) });
    if (response.status < 500) {
      const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("progress");
      // Finished, deleted or signed out: the page itself says which.
      if (!fresh?.dataset.poll) return location.reload();
      // Or a button in it would lose the focus at every poll.
      if (!progress.isEqualNode(fresh)) progress.replaceWith(fresh);
      reached = true;
    }
  } catch {
    // Shown below, and tried again.
  }
  document.getElementById("offline").hidden = reached;
  setTimeout(poll, reached ? POLL_MS : 5 * POLL_MS);
}

setTimeout(poll, POLL_MS);
