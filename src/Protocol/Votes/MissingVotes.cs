using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Votes;

/// <summary>
/// Says whose votes would carry a ballot, by trying additions on <see cref="Authority"/>, which holds the rules.
/// </summary>
internal static class MissingVotes
{
    /// <summary>Such as "the recovery key, or 2 more guardians". Null when no votes could ever be enough.</summary>
    public static string? Describe(AccountState account, AccountAction action, IReadOnlyList<PublicKey> voters)
    {
        var idle = account.Guardians.Keys.Except(voters).ToList();
        var more = idle.Count < account.Guardians.Keys.Count ? "more " : "";
        List<(PublicKey[] Keys, int Guardians)> ways = [];
        PublicKey[][] additions =
        [
            [],
            [account.Owner],
            [account.Recovery],
            [account.Owner, account.Recovery],
        ];
        foreach (var keys in additions.Where(keys => keys.All(key => !key.IsZero && !voters.Contains(key))))
        {
            var guardians = Enumerable
                .Range(0, idle.Count + 1)
                .FirstOrDefault(
                    count => Authority.IsMet(account, action, [.. voters, .. keys, .. idle.Take(count)]),
                    -1
                );
            if (guardians >= 0 && !ways.Any(way => way.Guardians <= guardians && way.Keys.All(keys.Contains)))
                ways.Add((keys, guardians));
        }

        return ways.Count == 0
            ? null
            : string.Join(
                ", or ",
                ways.Select(way =>
                    string.Join(
                        " and ",
                        [
                            .. way.Keys.Select(key => Wording.Of(account.PartyOf(key)!.Value)),
                            .. way.Guardians > 0
                                ? [Wording.Count(way.Guardians, $"{more}guardian")]
                                : Array.Empty<string>(),
                        ]
                    )
                )
            );
    }
}
