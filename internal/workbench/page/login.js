// Asks for a password, if the server wants one.

import { byId } from "./dom.js";
import { status, usePassword } from "./server.js";

const dialog = byId("login", HTMLDialogElement);
const name = byId("login-name", HTMLInputElement);
const password = byId("login-password", HTMLInputElement);
const refusal = byId("login-error", HTMLElement);

dialog.addEventListener("cancel", (event) => event.preventDefault());

/**
 * Returns the server's status, once it knows who is asking.
 * @returns {Promise<import("./server.js").Status>}
 */
export async function signIn() {
  return (
    (await status()) ??
    new Promise((resolve) => {
      dialog.showModal();
      byId("login-form", HTMLFormElement).onsubmit = async (event) => {
        event.preventDefault();
        usePassword(name.value, password.value);
        password.value = refusal.textContent = "";
        try {
          const known = await status();
          if (!known) throw new Error("The user or the password is wrong.");
          dialog.close();
          resolve(known);
        } catch (error) {
          refusal.textContent = /** @type {Error} */ (error).message;
          password.focus();
        }
      };
    })
  );
}
