using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>An account at one block.</summary>
/// <param name="Allowances">Those that were asked for and could be read.</param>
/// <param name="Used">For each ballot that was asked for, whether it has been carried out.</param>
internal sealed record Reading(
    ulong Block,
    AccountState State,
    IReadOnlyList<Headroom> Headrooms,
    IReadOnlyList<Allowance> Allowances,
    IReadOnlyDictionary<Felt, bool> Used
)
{
    public static IReadOnlyDictionary<Felt, bool> NoBallots { get; } = new Dictionary<Felt, bool>();
}
