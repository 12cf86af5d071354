// Arrow keys go to the nearest meeting in that direction; on a date, also to bookings and empty stretches.
const DIRECTIONS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };
const SIDEWAYS_PENALTY = 4;

function centre(element) {
  const box = element.getBoundingClientRect();
  return [box.left + box.width / 2, box.top + box.height / 2];
}

// Returns whether the key was used.
export function moveFocus(from, key) {
  const grid = from.closest("#grid");
  if (!grid) return false;
  const meetings = [...grid.querySelectorAll(".track > a, [data-meeting]")];
  if (!meetings.includes(from)) {
    meetings[0]?.focus();
    return meetings.length > 0;
  }
  const [dx, dy] = DIRECTIONS[key];
  const [x, y] = centre(from);
  let nearest;
  let least = Infinity;
  for (const meeting of meetings) {
    const [otherX, otherY] = centre(meeting);
    const ahead = (otherX - x) * dx + (otherY - y) * dy;
    const distance = ahead + SIDEWAYS_PENALTY * Math.abs((otherX - x) * dy + (otherY - y) * dx);
    if (ahead > 1 && distance < least) [nearest, least] = [meeting, distance];
  }
  nearest?.focus();
  return true;
}
