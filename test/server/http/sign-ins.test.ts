// A terminal lasts no longer than the sign-in that opened it.
import { expect, test } from "vitest";
import { bearer, call, cookieIn, knock } from "../../support/http.ts";
import { startTestMaster } from "../../support/running-master.ts";

const openLink = (master, headers = {}) =>
  fetch(master.invite("alice").url, { redirect: "manual", headers });

async function openBrowser(master) {
  const headers = { cookie: cookieIn(await openLink(master)) };
  return { headers, slave: await knock(master, headers).attached() };
}

const signOut = (master, headers) => call(master, "sign-out", { method: "POST", headers });
const slavesOf = ({ system }) => system.master.slots.map(({ number }) => number);

test("signing out ends every tab of that browser, and no other browser's", async () => {
  const master = await startTestMaster();
  const [here, there] = [await openBrowser(master), await openBrowser(master)];
  const secondTab = await knock(master, here.headers).attached();
  await signOut(master, here.headers);
  expect([(await here.slave.closed).code, (await secondTab.closed).code]).toEqual([4001, 4001]);
  expect(slavesOf(master)).toEqual([there.slave.number]);
});

test("it ends a slot that is kept over a restart too", async () => {
  const first = await startTestMaster();
  const { headers, slave } = await openBrowser(first);
  await first.close();
  const master = await startTestMaster({ dataFolder: first.dataFolder });
  expect(slavesOf(master)).toEqual([slave.number]);
  await signOut(master, headers);
  expect(slavesOf(master)).toEqual([]);
});

test("a slot belongs to the sign-in that resumed it last", async () => {
  const master = await startTestMaster();
  const { resumeKey } = await knock(master, bearer(master.invite("alice").token)).attached();
  const headers = { cookie: cookieIn(await openLink(master)) };
  const slave = await knock(master, headers, resumeKey).attached();
  await signOut(master, headers);
  expect((await slave.closed).code).toBe(4001);
});

test("it ends the console's stream of events", async () => {
  const master = await startTestMaster();
  const headers = { cookie: cookieIn(await fetch(master.signInUrl, { redirect: "manual" })) };
  const events = await call(master, "api/events", { headers });
  expect(events.status).toBe(200);
  await signOut(master, headers);
  await expect(events.text()).rejects.toThrow();
});

test("a new password ends the terminals of every browser but the one that set it", async () => {
  const master = await startTestMaster();
  const [here, there] = [await openBrowser(master), await openBrowser(master)];
  const json = { password: "something new" };
  await call(master, "api/users/alice/password", { method: "PUT", headers: here.headers, json });
  expect((await there.slave.closed).code).toBe(4001);
  expect(slavesOf(master)).toEqual([here.slave.number]);
});

test("opening a link again leaves the browser's terminals running", async () => {
  const master = await startTestMaster();
  const { headers, slave } = await openBrowser(master);
  expect(cookieIn(await openLink(master, headers))).toBe(headers.cookie);
  expect(slavesOf(master)).toEqual([slave.number]);
});

test("with guests on, a member is never taken for a guest", async () => {
  const master = await startTestMaster({ guests: true });
  expect((await call(master, "api/me?as=alice")).status).toBe(401);
  const guest = { cookie: cookieIn(await call(master, "api/me?as=guest")) };
  await knock(master, guest).attached();
  const headers = { cookie: `${cookieIn(await openLink(master))}; ${guest.cookie}` };
  const me = async (query) => (await call(master, `api/me${query}`, { headers })).json();
  expect([(await me("")).name, (await me("?as=guest")).name]).toEqual(["alice", "guest"]);
});
