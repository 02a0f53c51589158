using System.Text.Json;
using Guardian.Protocol.Contract;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Accounts;

public sealed class DeployTests
{
    [Theory, OnBothChains]
    public async Task A_new_user_declares_funds_and_deploys(ChainKind kind)
    {
        await using var chain = await TestChain.StartAsync(kind);
        using var user = await CliUser.WithKeysAsync(chain);
        string[] declare = ["contract", "declare", .. user.Payer, "--yes"];
        string[] deploy = [.. user.Deploy, .. user.Owner.Flags];
        await user.RefusesAsync("guardian contract declare", deploy);
        Assert.Equal("done", (await user.JsonAsync(declare)).GetProperty("status").GetString());
        Assert.Contains("declared already", await user.Shell.SucceedsAsync(declare));

        await user.RefusesAsync("must differ", [.. deploy, "--guardian", user.Owner.Public]);
        await user.RefusesAsync("from 1 to 3", [.. deploy, "--quorum", "4"]);
        await user.RefusesAsync("--owner needs a payer", [.. user.Deploy, "--owner", user.Owner.Public]);

        var unfunded = await user.RunAsync(deploy);
        Assert.Equal("needs_funds", unfunded.GetProperty("status").GetString());
        var address = unfunded.GetProperty("account").Deserialize<Address>();
        await chain.Dev.MintAsync(address, unfunded.GetProperty("amount").Deserialize<Amount>());
        await user.SendAsync(deploy);

        Assert.Equal(AccountClass.Second.Hash, await chain.Client.GetClassHashAtAsync(address));
        var state = await new AccountContract(chain.Client, address).GetStateAsync();
        Assert.Equal(
            (user.Owner.Secret.PublicKey, user.Recovery.Secret.PublicKey, 2),
            (state.Owner, state.Recovery, state.Guardians.Quorum)
        );
        Assert.Equal(
            "deployed_already",
            (await user.RunAsync([.. deploy, .. user.Payer])).GetProperty("status").GetString()
        );
    }
}
