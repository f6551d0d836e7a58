// Calls to the JSON API, and the one place where messages appear.

export const LANGUAGE = { "X-Tanqib-Language": document.documentElement.lang }; // that errors should be in

export class ApiError extends Error {
  constructor({ status, message }) {
    super(message);
    this.status = status;
  }
}

export async function call(method, path, body) {
  const isJson = body !== undefined && !(body instanceof FormData);
  const response = await fetch(path, {
    method,
    headers: { ...LANGUAGE, ...(isJson && { "Content-Type": "application/json" }) },
    body: isJson ? JSON.stringify(body) : body,
  }).catch(() => {
    throw new ApiError({ status: 0, message: toast.dataset.offline });
  });
  const answer = response.status === 204 ? null : await response.json();
  if (!response.ok) throw new ApiError(answer.error);
  return answer;
}

export async function fetchPage(address) {
  return new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
}

export const toast = document.getElementById("toast");
let toastTimer;

export function tell(message) {
  toast.textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), 2500 + 60 * message.length);
}

export function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

// A label such as 12a stays as it is.
export function inOurDigits(text) {
  const { digits } = document.documentElement.dataset;
  return /[a-z]/i.test(text) ? text : text.replace(/\d/g, (digit) => digits[digit]);
}

export function svgElement(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [attribute, value] of Object.entries(attributes)) made.setAttribute(attribute, value);
  made.append(...children);
  return made;
}

addEventListener("unhandledrejection", (event) => {
  tell(event.reason.message);
  if (event.reason instanceof ApiError) event.preventDefault(); // a refusal, not a fault in the page
});
