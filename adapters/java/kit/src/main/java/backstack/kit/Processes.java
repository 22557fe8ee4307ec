package backstack.kit;

import backstack.Backstack.Host;
import java.util.ArrayList;
import java.util.List;

/** The guests' processes. A slot keeps its owner after a death, as stubs of it may come back. */
final class Processes {
  private record Owner(int userId, String app, String processName) {}

  private final Host<Launch> host;
  private final Packages packages;
  private final int slots;

  /** Both by slot. */
  private final List<Owner> owners = new ArrayList<>();

  private final List<GuestProcess> latest = new ArrayList<>();

  Processes(Host<Launch> host, Packages packages, int slots) {
    this.host = host;
    this.packages = packages;
    this.slots = slots;
  }

  /** Null if no slot is free. */
  GuestProcess start(String packageName, String processName, int userId) {
    Owner owner = new Owner(userId, packages.appOf(packageName), processName);
    int slot = owners.indexOf(owner);
    if (slot >= 0) {
      return running(slot);
    }
    if (owners.size() == slots) {
      return null;
    }
    owners.add(owner);
    latest.add(null);
    return start(owners.size() - 1, packageName);
  }

  /** Starts it again if it has died. */
  GuestProcess running(int slot) {
    GuestProcess process = latest.get(slot);
    return process.isDead ? start(slot, process.applicationInfo().packageName) : process;
  }

  GuestProcess died(int slot) {
    GuestProcess process = latest.get(slot);
    process.isDead = true;
    return process;
  }

  private GuestProcess start(int slot, String packageName) {
    Owner owner = owners.get(slot);
    host.startProcess(slot, owner.userId(), owner.app(), owner.processName());
    GuestProcess process =
        new GuestProcess(
            slot, owner.userId(), owner.processName(), packages.application(packageName));
    latest.set(slot, process);
    process.record = Session.current().glue.newProcessRecord(process);
    return process;
  }
}
