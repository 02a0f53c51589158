using System.Collections.Immutable;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>The part of a record that blocks change, as it was before one block. A reorg restores it.</summary>
/// <param name="Followed">Null when the account was enrolled at that block, so that it had no earlier state.</param>
internal sealed record Undo(Progress? Followed)
{
    public static Undo Enrolment { get; } = new(Followed: null);

    public Ledger Ledger { get; init; } = new();

    public Incident? Incident { get; init; }

    public ImmutableList<Escape> Escapes { get; init; } = [];

    public ulong ConfirmedThrough { get; init; }
}
