using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>An account as its node's operator sees it.</summary>
/// <param name="Tenant">Null when this node only guards it, or waits for the user's proof.</param>
/// <param name="Hours">All that left in the last 30 days, confirmed or not.</param>
internal sealed record AccountSummary(AccountStatus Status, string? Tenant, IReadOnlyList<HourlyOutflow> Hours);
