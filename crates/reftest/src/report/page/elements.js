// Finding and making the page's elements.

function byId(id) {
  return document.getElementById(id);
}

function makeElement(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** "1 pixel", "2,000 pixels". */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

const NOTICE_MILLISECONDS = 3000;
let noticeTimer;

/** Tells the reviewer something for a moment. A problem stays until the next notice, or a click. */
function notify(text, { isProblem = false } = {}) {
  const notice = byId("notice");
  const hide = () => { notice.hidden = true; };

  notice.textContent = text;
  notice.classList.toggle("problem", isProblem);
  notice.hidden = false;
  notice.onclick = hide;

  clearTimeout(noticeTimer);
  if (!isProblem) {
    noticeTimer = setTimeout(hide, NOTICE_MILLISECONDS);
  }
}
