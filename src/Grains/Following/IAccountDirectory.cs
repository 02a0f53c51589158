namespace Guardian.Grains.Following;

/// <summary>The addresses of the enrolled accounts.</summary>
internal interface IAccountDirectory
{
    /// <summary>Adding one twice does nothing.</summary>
    Task AddAsync(Address account);

    Task RemoveAsync(Address account);

    Task<HashSet<Address>> LoadAsync();
}
