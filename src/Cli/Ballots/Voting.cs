using System.CommandLine;
using Guardian.Cli.Accounts;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Input;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;
using Guardian.Starknet;
using Guardian.Starknet.Accounts;

namespace Guardian.Cli.Ballots;

/// <summary>
/// Signs an action with the given keystores. With votes enough it is sent, and otherwise it is written to a ballot file
/// for the other keys.
/// </summary>
internal sealed class Voting(ChainFlags flags)
{
    private readonly Option<string> validFor = Flags.Text(
        "--valid-for",
        "TIME",
        "How long votes count: 24 hours by default, 30 days at most."
    );

    private readonly Option<string> output = Flags.Text(
        "--out",
        "FILE",
        "The ballot file to write when votes are missing. By default ballot-HASH.json."
    );

    private readonly Option<bool> noSend = new("--no-send")
    {
        Description = "Write the ballot file even with votes enough.",
    };

    /// <summary>A command that puts an action to the vote.</summary>
    public Command Define(
        string name,
        string description,
        IEnumerable<Symbol> symbols,
        Func<ChainRun, AccountState, AccountAction> choose
    ) =>
        flags.Define(
            name,
            description,
            [.. symbols, flags.Account, .. flags.Signing, .. flags.Paying, validFor, output, noSend],
            async run =>
            {
                var account = await run.ReadAccountAsync();
                await RunAsync(run, account, choose(run, account));
            }
        );

    /// <summary>The given keystores' keys. Each must be a party's.</summary>
    public static List<PrivateKey> KeysFor(ChainRun run, AccountState account) =>
        [
            .. run
                .Keys.For(account.Address)
                .DistinctBy(entry => entry.Key.PublicKey)
                .Select(entry =>
                    account.PartyOf(entry.Key.PublicKey) is not null
                        ? entry.Key
                        : throw new CommandException(
                            $"{entry.Path} holds the key {entry.Key.PublicKey}, which is not this account's owner key, "
                                + "recovery key or guardian."
                        )
                ),
        ];

    /// <summary>Refuses what the contract would, and otherwise tells the user what the ballot does and risks.</summary>
    public static async Task PresentAsync(ChainRun run, AccountState account, Ballot ballot)
    {
        var warnings = await ActionReview.CheckAsync(run.Rpc, account, ballot.Action, run.Cancellation);
        if (ActionReview.StartsList(account, ballot.Action.ChangeOrNull))
            warnings.AddRange(await OldAllowances.ZeroAsync(run, account));
        run.Dialog.Say(BallotWords.Of(ballot));
        run.Dialog.Warn([.. warnings, .. AddressWarnings.Of(ballot)]);
    }

    /// <summary>Null for a message, which takes no transaction.</summary>
    public static SendingAccount? PayerFor(ChainRun run, AccountState account, AccountAction action) =>
        action.IsOnChain ? Payers.For(run, account, needsAnother: action is RunCalls, isOneAction: true) : null;

    /// <summary>
    /// Carries out a ballot that has its votes. Whoever sees them can relay them, and an estimate shows them to the
    /// Starknet node, so the user must have agreed to the action before this.
    /// </summary>
    public static async Task CarryOutAsync(ChainRun run, SendingAccount? payer, SignedBallot signed)
    {
        var ballot = signed.Ballot;
        if (payer is null)
        {
            var signature = ballot.ToMessageSignature(signed.Votes);
            run.Dialog.Say(
                $"The signature holds until {Wording.Of(ballot.Expiry)}, or the next change of keys or policy."
            );
            run.Report(
                new
                {
                    Status = "signed",
                    ballot.Account,
                    ((SignMessage)ballot.Action).Hash,
                    Signature = signature,
                    ballot.Expiry,
                },
                string.Join(' ', signature)
            );
            return;
        }

        var (calls, locks) = (ballot.ToCalls(signed.Votes), LockFollowUp.AppliesTo(ballot.Action));
        var prepared = await (
            locks || ballot.Action.IsLock
                ? PreparedTransaction.EstimateUrgentAsync(run, payer, calls)
                : PreparedTransaction.EstimateAsync(run, payer, calls)
        );
        var ifDeclined =
            "Nothing was sent. The Starknet node saw the votes in the estimate, "
            + $"and they count until {Wording.Of(ballot.Expiry)}.";
        if (locks)
            await new LockFollowUp(run, ballot).RunAsync(await prepared.SendAsync(ifDeclined));
        else
            await prepared.SendAndReportAsync(ballot.Account, ifDeclined);
    }

    private async Task RunAsync(ChainRun run, AccountState account, AccountAction action)
    {
        var lifetime = run.Parsed.Read(validFor, text =>
            Quantities.Duration(text, TimeSpan.FromMinutes(1), BallotFile.MaxLifetime)
        );
        var keys = KeysFor(run, account);
        var voters = keys.ConvertAll(key => key.PublicKey);
        var isMet = Authority.IsMet(account, action, voters);
        var sends = isMet && !run.Parsed.GetValue(noSend);

        // Votes that are sent at once expire after an hour, so that they cannot be relayed much later.
        var ballot = Ballot.For(account, action, lifetime ?? TimeSpan.FromHours(sends && action.IsOnChain ? 1 : 24));
        if (action is Grant grant && grant.Until < ballot.Expiry)
            ballot = ballot with { Expiry = grant.Until };
        var hash = BallotChecks.CheckedHash(new(ballot));
        await PresentAsync(run, account, ballot);

        var path = run.Parsed.GetValue(output) ?? $"ballot-{hash.ToString()[^8..]}.json";
        var payer = sends ? PayerFor(run, account, action) : null;
        if (!sends)
            BallotFile.RequireFree(path);
        if (keys.Count > 0)
            run.Dialog.Confirm($"Sign this with {Wording.Count(keys.Count, "key")}?", "Nothing was signed.");

        var signed = new SignedBallot(ballot) { Votes = keys.ConvertAll(ballot.Sign) };
        if (sends)
        {
            await CarryOutAsync(run, payer, signed);
            return;
        }

        BallotFile.Write(path, signed, replace: false);
        var missing = isMet ? null : MissingVotes.Describe(account, action, voters);
        run.Report(
            new
            {
                Status = isMet ? "ready" : "needs_votes",
                ballot.Account,
                File = path,
                Hash = hash,
                Missing = missing,
                ballot.Expiry,
            },
            NextSteps(path, signed, missing)
        );
    }

    private static IEnumerable<string> NextSteps(string path, SignedBallot signed, string? missing)
    {
        var file = path.Contains(' ') ? $"\"{path}\"" : path;
        yield return $"Nothing was sent. {file} holds the ballot and {Wording.Count(signed.Votes.Count, "vote")}.";
        if (missing is not null)
        {
            var setsOwner = signed.Ballot.Action.ChangeOrNull is NewOwnerKey;
            yield return $"It still needs {missing}. Send the file to each, who runs:";
            yield return $"  guardian vote {file} --keystore THEIR_KEYSTORE{(setsOwner ? " --new-key KEY" : "")}";
            if (setsOwner)
                yield return "Tell each of them the new key yourself, by voice or in person, and not with the file.";
        }

        var what = missing is null ? "it" : "every copy that came back";
        yield return $"Before {Wording.Of(signed.Ballot.Expiry)}, submit {what}:";
        yield return $"  guardian account submit {(missing is null ? file : "COPY...")} --payer ACCOUNT "
            + "--payer-keystore FILE";
    }
}
