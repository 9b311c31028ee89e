/** The defaults of this package's options, from which a scenario's follow too. */
export const MANET_DEFAULTS = {
  olsr: { helloInterval: "2s", tcInterval: "5s", linkFeedback: false },
  aodv: {
    helloInterval: "1s",
    activeRouteTimeout: "3s",
    linkFeedback: false,
    queue: 64,
    queueLifetime: "30s",
  },
  dsdv: { updateInterval: "15s", settlingTime: "5s", linkFeedback: false, queue: 5, queueLifetime: "30s" },
} as const;
