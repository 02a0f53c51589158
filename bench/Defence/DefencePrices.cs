using Guardian.Bench.Chain;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Votes;
using Guardian.Sandbox;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Rpc;

namespace Guardian.Bench.Defence;

/// <summary>What the real contract charges for a rotation and for a freeze, in STRK at devnet's prices.</summary>
internal sealed record DefencePrices(double Rotation, double Freeze)
{
    /// <summary>Null without starknet-devnet.</summary>
    public static async Task<DefencePrices?> TryMeasureAsync(CancellationToken cancellation)
    {
        if (Workspace.FindProgram(DevnetProcess.Name) is null)
            return null;
        using var devnet = await DevnetProcess.StartAsync([], cancellation);
        var rpc = new RpcClient(devnet.Url, new() { Timeout = TimeSpan.FromMinutes(3) });
        var (dev, validated) = (new DevChain(rpc), new SendOptions { EstimateWithValidation = true });
        var payer = (await dev.GetAccountsAsync(cancellation))[0];
        await payer.DeclareAsync(AccountClass.First.Sierra, AccountClass.First.Casm, cancellation: cancellation);

        async Task<double> PriceAsync(AccountAction action, uint votes)
        {
            var deploy = new NewAccount(
                Users.Owner.PublicKey,
                Users.Recovery.PublicKey,
                Users.Guardians,
                Users.Policy,
                votes
            ).ToTransaction();
            await dev.MintAsync(deploy.Account, UInt128.One << 64, cancellation);
            await new SendingAccount(rpc, deploy.Account, Users.Owner).DeployAsync(
                deploy.ClassHash,
                deploy.Salt,
                deploy.ConstructorCalldata,
                validated,
                cancellation
            );

            var state = await new AccountContract(rpc, deploy.Account).GetStateAsync(cancellation: cancellation);
            var ballot = Ballot.For(state, action);
            var call = ballot.ToCall(Users.GuardianKeys.Take((int)votes).Select(ballot.Sign));
            var receipt = (await payer.InvokeAsync([call], validated, cancellation)).EnsureSucceeded();
            return (double)receipt.ActualFee.ToBigInteger() / 1e18;
        }

        return new(await PriceAsync(new Rotate(), votes: 2), await PriceAsync(new Freeze(), votes: 1));
    }

    /// <summary>One that reverted counts in full.</summary>
    public double Of(IEnumerable<Submission> paid) => paid.Sum(sent => sent.Rotates ? Rotation : Freeze);
}
