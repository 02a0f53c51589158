using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Grains.Guardians;

namespace Guardian.Grains;

/// <summary>Each grain by what identifies it.</summary>
internal static class GrainFactoryExtensions
{
    public static IWatchedAccountGrain Account(this IGrainFactory grains, Address account) =>
        grains.GetGrain<IWatchedAccountGrain>(account.ToString());

    public static IGuardianGrain Guardian(this IGrainFactory grains, PublicKey key) =>
        grains.GetGrain<IGuardianGrain>(key.ToString());

    public static IFollowerGrain Follower(this IGrainFactory grains) =>
        grains.GetGrain<IFollowerGrain>(IFollowerGrain.Key);
}
