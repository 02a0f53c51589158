using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Policies;
using Guardian.Cli.Sending;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Fees;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;
using Guardian.Starknet;
using Guardian.Starknet.Transactions;

namespace Guardian.Cli.Accounts;

/// <summary><c>guardian account deploy</c>. The address is the same whether the account pays or a payer does.</summary>
internal sealed class DeployCommand
{
    private readonly PartyFlags parties = new();
    private readonly Option<string> policy = new("--policy")
    {
        HelpName = "FILE",
        Description = "The policy file.",
        Required = true,
    };
    private readonly Option<string> owner = Flags.Text(
        "--owner",
        "KEY",
        "With a payer: the owner's public key, in place of a keystore."
    );
    private readonly Option<string> salt = Flags.Text(
        "--salt",
        "FELT",
        "Gives the same keys and policy another address. By default 0."
    );

    private readonly Option<string> accountClass = ClassChoice.CreateOption();

    public Command Create(ChainFlags flags) =>
        flags.Define(
            "deploy",
            "Deploy an account whose owner key is the keystore's. Without a payer, first shows the address to fund.",
            [
                policy,
                parties.Guardian,
                parties.Quorum,
                parties.RecoveryKey,
                owner,
                salt,
                accountClass,
                .. flags.Signing,
                .. flags.Paying,
            ],
            DeployAsync
        );

    private async Task DeployAsync(ChainRun run)
    {
        var rules = PolicyFile.Read(run.Parsed.GetRequiredValue(policy), run.ChainId);
        var (guardians, recovery) = (parties.Guardians(run.Parsed), parties.Recovery(run.Parsed));
        var chosenSalt = run.Parsed.Read(salt, text => Felt.Parse(text)) ?? Felt.Zero;
        var (ownerKey, signer) = Owner(run);

        var account = new NewAccount(ownerKey, recovery, guardians, rules, chosenSalt);
        var classHash = ClassChoice.Named(run, accountClass.Name, run.Parsed.GetValue(accountClass))
            ?? await ClassChoice.ForAsync(run, account);
        account = account with { Class = classHash };
        var draft = account.ToTransaction();
        if (!await run.IsDeclaredAsync(classHash))
        {
            var flag = classHash == AccountClass.First.Hash ? " --class first" : "";
            throw new CommandException(
                AccountClass.Find(classHash) is null
                    ? $"The class {classHash} is not declared on {run.ChainName}."
                    : $"The account class is not declared on {run.ChainName}. Run 'guardian contract declare{flag}' first."
            );
        }

        if (await run.ClassAtAsync(draft.Account) is not null)
        {
            run.Report(
                new { Status = "deployed_already", draft.Account },
                $"The account {draft.Account} is deployed already."
            );
            return;
        }

        await PresentAsync(run, account, draft.Account);
        var payer = Payers.Named(run);
        var prepared = await (
            (payer, signer) switch
            {
                (not null, _) => PreparedTransaction.EstimateAsync(
                    run,
                    payer,
                    UniversalDeployer.Deploy(draft.ClassHash, draft.Salt, draft.ConstructorCalldata)
                ),
                (_, not null) => PreparedTransaction.EstimateAsync(
                    run,
                    new(run.Rpc, draft.Account, signer, run.ChainId),
                    draft
                ),
                _ => throw new CommandException($"--owner needs a payer. {Payers.Hint}"),
            }
        );

        // Refused before funding, since STRK sent to an address that can never deploy itself would be stuck until a
        // payer does it.
        if (payer is null && prepared.Transaction.MaxFee > rules.FeeBudget)
        {
            throw new CommandException(
                $"Deploying could cost {PreparedTransaction.Strk(prepared.Transaction.MaxFee)}, "
                    + "more than the policy's fee_budget. Raise that, or use a payer."
            );
        }

        if (payer is null && !prepared.IsCovered)
        {
            AskForFunds(run, draft.Account, prepared.Transaction.MaxFee - prepared.Balance);
            return;
        }

        var receipt = await prepared.SendAsync();
        run.Report(
            new
            {
                Status = "done",
                draft.Account,
                Transaction = receipt.TransactionHash,
                Fee = receipt.ActualFee,
            },
            PreparedTransaction.Summary(receipt),
            $"The account is {draft.Account}",
            "Keep that address with your recovery key, and give it to your guardians."
        );
    }

    private (PublicKey Key, PrivateKey? Signer) Owner(ChainRun run)
    {
        if (run.Parsed.Read(owner, Identifiers.Key) is { } key)
        {
            return run.Parsed.GetValue(run.Flags.Keystore) is [_, ..]
                ? throw new CommandException("Give the owner key either as --owner or as --keystore, not both.")
                : (key, null);
        }

        return run.Keys.For(null) is [var (_, signer)]
            ? (signer.PublicKey, signer)
            : throw new CommandException(
                $"Give the owner's keystore, as one --keystore or as {ChainFlags.KeystoreVariable}."
            );
    }

    private static async Task PresentAsync(ChainRun run, NewAccount account, Address address)
    {
        var offsets = await ListedCallReview.CheckOnChainAsync(run.Rpc, account.Policy, run.Cancellation);
        var fees = new FeeOutlook(account.Policy, await run.GasPriceAsync());
        run.Dialog.Say(
            new BallotWords(
                $"Deploy the account {address} on {run.ChainName}",
                [
                    .. StatusCommand.Parties(account.Owner, account.Recovery, account.Guardians),
                    .. PolicyWords.Describe(run.ChainId, account.Policy),
                    fees.Describe(),
                ]
            )
        );
        run.Dialog.Warn([.. PolicyWords.Warnings(run.ChainId, account.Policy), .. offsets, .. fees.Warnings()]);
        run.Dialog.Warn(PolicyWords.Warnings(account.Policy, account.Owner, account.Recovery, account.Guardians));
        run.Dialog.Warn(
            await ActionReview.AbsentTokenWarningsAsync(run.Rpc, run.ChainId, account.Policy, run.Cancellation)
        );
    }

    private static void AskForFunds(ChainRun run, Address address, Amount shortfall) =>
        run.Report(
            new
            {
                Status = "needs_funds",
                Account = address,
                Token = Token.Strk.Address,
                Amount = shortfall,
            },
            $"Nothing was sent. Send at least {PreparedTransaction.Strk(shortfall)} to {address}",
            "Then run this same command again. The address depends on the keys, the policy and this version of "
                + "guardian, so change none of them, and send no savings until the account is deployed."
        );
}
