namespace Guardian.Contract.Tests.Fixtures;

/// <summary>The same people in every test. Any two of the guardians Ann, Bob and Cy are a quorum.</summary>
internal static class Keys
{
    public static PrivateKey Owner { get; } = PrivateKey.Parse("0x101");

    public static PrivateKey Recovery { get; } = PrivateKey.Parse("0x102");

    public static PrivateKey Ann { get; } = PrivateKey.Parse("0x103");

    public static PrivateKey Bob { get; } = PrivateKey.Parse("0x104");

    public static PrivateKey Cy { get; } = PrivateKey.Parse("0x105");

    /// <summary>A key that the user makes later.</summary>
    public static PrivateKey Fresh { get; } = PrivateKey.Parse("0x106");

    /// <summary>The thief's own key. A thief who has stolen the owner's signs with <see cref="Owner"/>.</summary>
    public static PrivateKey Thief { get; } = PrivateKey.Parse("0x107");

    public static GuardianSet TwoOfThree { get; } = GuardianSet.Of(2, Ann.PublicKey, Bob.PublicKey, Cy.PublicKey);

    public static NewOwnerKey ToFresh { get; } = new(Fresh.PublicKey);

    public static NewOwnerKey ToThief { get; } = new(Thief.PublicKey);

    public static NewGuardians ThiefAsGuardian { get; } = new(GuardianSet.Of(1, Thief.PublicKey));

    /// <summary>The keys that sign for a party.</summary>
    public static PrivateKey[] KeysOf(Party party) =>
        party switch
        {
            Party.Owner => [Owner],
            Party.Recovery => [Recovery],
            _ => [Ann, Bob],
        };
}
